"""Single sentences put into the fixtures, so that the weights meet them in every row, and as tails of other clauses."""

import re
from random import Random

from avviso_parser.extract.account.report import Entry

_JOINTS = {"it": (", e ", ", e ", " e ", ", mentre ", ", "), "en": (", and ", ", and ", " and ", ", while ", ", ")}
# Such a sentence fits only the notice that it was written for.
_OF_ITS_NOTICE = re.compile(r"2021|marzo|Fonderie")


def is_portable(italian: str) -> bool:
    return not _OF_ITS_NOTICE.search(italian)


def spliced(text: str, entries: list[Entry], sentences: dict[str, str], random: Random) -> str:
    """`entries` are the clauses of `text`. Each half gets the sentence in its language."""
    is_tail, edits = random.random() < 2 / 3, []
    for language, sentence in sentences.items():
        own = [each.clause for each in entries if each.clause.language == language and not each.clause.matters]
        if ends := [each.end - 1 for each in own[1:] if each.quote.endswith(".")]:
            tail = random.choice(_JOINTS[language]) + sentence[0].lower() + sentence[1:]
            edits.append((random.choice(ends), (tail if is_tail else f". {sentence}").rstrip(".")))
    for end, words in sorted(edits, reverse=True):
        text = text[:end] + words + text[end:]
    return text
