"""Text that is part of no notice, such as an e-mail's own words, and yet speaks of what is booked."""

import re
from collections.abc import Iterable, Sequence

from avviso_parser import limits
from avviso_parser.extract.kind import may_follow_up
from avviso_parser.extract.later.effects import CALLED_OFF, RESTATED
from avviso_parser.extract.layout.halves import one_sentence
from avviso_parser.extract.text.normalise import normalise
from avviso_parser.extract.text.offsets import fold
from avviso_parser.extract.tokens.lexicon import lexicon_with
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.scan import scan
from avviso_parser.models.names import name_key
from avviso_parser.models.result import ParseResult

_TERMS = (
    Rule("a lot or K is given", "LOT ...6-NOTICE|COMMA BE|EQUAL|COLON|OF|TO|EQUALS ...2-NOTICE NUMBER"
         " | K ...6-NOTICE|COMMA BE|EQUAL|COLON|EQUALS ...2-NOTICE NUMBER | EQUATION | LOT ...2-NOTICE|COMMA NUMBER",
         it="Il lotto è di 500 azioni", en="The coefficient is equal to 0.8"),
    Rule("the contracts' day is another", "ADJUSTMENT|DETACH|EFFECT ...12 DATE ...3 INSTEAD",
         it="La rettifica avverrà il 19 marzo 2021 anziché il 12",
         en="The adjustment is on 19 March 2021 instead of 12 March"),
)  # fmt: skip
_SENTENCE_END = re.compile(r"(?<=[^\W\d_]{3}[.!?])\s|(?<=\d\.)\s|\n\s*\n")
# A mail program's header lines repeat the subject of what is forwarded.
_HEADER = re.compile(r"^[> ]*(?:oggetto|subject) ?:.*", re.IGNORECASE | re.MULTILINE)
_WORD = re.compile(r"\w+(?:[.,]\d+)*")
_QUOTED = 200
# Most sentences have none of these, nor a word of a follow-up, and are spared the lexicon.
_HINTS = ("lot", "coefficient", "fattore", "factor", "size", "aex", " k ", " k=", "dividend", "operazion", "nullo")


def _bears(sentence: str) -> bool:
    folded = f" {fold(sentence)}"
    if not (may_follow_up(folded) or any(hint in folded for hint in _HINTS)):
        return False
    try:
        text = normalise(sentence)
        half = one_sentence("en" if " the " in folded else "it", text)
        rules = (*CALLED_OFF, RESTATED, *_TERMS)
        return bool(text.folded.strip() and scan(half, lexicon_with(()), other_names=False).find(rules))
    except TimeoutError:
        return True


def what_bears(source: str, subjects: Iterable[str | None], repeated: str = "") -> str | None:
    """The first sentence that calls an adjustment off or gives its terms. The text may repeat the `subjects` of the
    notices beside it, and the words of `repeated` in any order, since a PDF wraps its labels."""
    source, known = _HEADER.sub("", source[: limits.ADJUSTMENT_CHARACTERS]), set(_WORD.findall(fold(repeated)))
    for subject in filter(None, subjects):
        source = re.sub(r"\s+".join(map(re.escape, subject.split())), " ", source, flags=re.IGNORECASE)
    for piece in _SENTENCE_END.split(source):
        if _bears(sentence := " ".join(piece.split())) and not known.issuperset(_WORD.findall(fold(sentence))):
            return sentence if len(sentence) <= _QUOTED else f"{sentence[:_QUOTED]}…"
    return None


def what_bears_on(results: Sequence[ParseResult], source: str) -> str | None:
    """An e-mail's body may repeat a notice that is attached; but another company's notice has the same formulas."""
    if not what_bears(source, ()):
        return None
    words = re.sub(r"\W", "", fold(source[: limits.ADJUSTMENT_CHARACTERS]))
    named = [result for result in results if name_key(result.notice.company or "") in words]
    repeated = " ".join(clause.quote for result in named for clause in result.clauses)
    return what_bears(source, {result.notice.subject for result in results}, repeated)
