"""What converters and careless copying do to a notice. Each kind of damage touches one language's half only."""

import random
import re
import textwrap
from collections import Counter

from avviso_parser import parse_text
from tests.support.corpus import attempt, verdicts

FOOTERS = ["Pagina 2 di 4", "(2)", "- 3 -", "2/4", "3", "Borsa Italiana S.p.A.\nPag. 2", "\f"]
_ROW_IN_BOTH_LANGUAGES = re.compile(r"(?m)^Dettagli / Details:")
_COVER_END = re.compile(r"(?is).{0,1500}(?:Disposizioni della Borsa|Si veda allegato)\W*?(?:\n|(?=\w))")


def _drop_a_line(body, rng):
    lines = body.split("\n")
    filled = [index for index, line in enumerate(lines) if line.strip()]
    del lines[rng.choice(filled)]
    return "\n".join(lines)


def _rewrap(body, rng):
    width = rng.randint(30, 110)
    return "\n".join(
        textwrap.fill(
            line, width, expand_tabs=False, replace_whitespace=False, break_long_words=False, break_on_hyphens=False
        )
        for line in body.split("\n")
    )


def _swap_a_digit(body, rng):
    at = rng.choice([digit.start() for digit in re.finditer(r"\d", body)])
    return body[:at] + rng.choice([digit for digit in "0123456789" if digit != body[at]]) + body[at + 1 :]


def _insert_a_footer(body, rng):
    body = _rewrap(body, rng)
    at = rng.choice([line_end.start() for line_end in re.finditer("\n", body + "\n")])
    return f"{body[:at]}\n{rng.choice(FOOTERS)}{body[at:]}"


KINDS = {
    "drop a line": _drop_a_line,
    "re-wrap": _rewrap,
    "swap a digit": _swap_a_digit,
    "page footer": _insert_a_footer,
}


def has_two_halves(text):
    """On lines of their own, so that dropping one line leaves the other half whole."""
    if _ROW_IN_BOTH_LANGUAGES.search(text):
        return False
    evidence = parse_text(text).evidence.values()
    return {span.language for each in evidence for span in each.spans} >= {"it", "en"} and text.count("\n") > 10


def damaged(text, kind, rounds):
    start = _COVER_END.match(text).end()
    for seed in range(rounds):
        yield text[:start] + KINDS[kind](text[start:], random.Random(f"{kind}{seed}{len(text)}"))


def tally(text, expected, rounds):
    """Counts by (kind of damage, field, verdict)."""
    return Counter(
        (kind, path, verdict)
        for kind in KINDS
        for variant in damaged(text, kind, rounds)
        for path, verdict in verdicts(attempt(variant), expected).items()
    )
