"""Sentences that a user has named as routine."""

from functools import lru_cache

from avviso_parser.extract.layout.halves import make_half
from avviso_parser.extract.text.normalise import normalise
from avviso_parser.extract.text.offsets import fold
from avviso_parser.extract.tokens.lexicon import lexicon_with
from avviso_parser.extract.tokens.scan import scan
from avviso_parser.extract.tokens.stream import Clause, Tokens
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.models.base import Language

Wording = tuple[str, ...]

# These change from one notice to the next, and the sentence stays the same.
_ANY_OF = ("DATE", "MONTH", "WEEKDAY", "NAME", "ADDRESS")


def wording(tokens: Tokens, start: int, end: int) -> Wording:
    words = (
        next((kind for kind in _ANY_OF if tokens.is_a(index, kind)), None) or fold(tokens.written(index))
        for index in range(start, end)
        if not tokens.is_a(index, "COMMA|COLON|BULLET|DASH")
    )
    return tuple(words)


@lru_cache(maxsize=8)
def named_routine(vocabulary: Vocabulary, language: Language) -> frozenset[Wording]:
    wordings = set()
    for own, _, sentence in vocabulary.routine:
        if own == language:
            tokens = scan(make_half(normalise(sentence), language, vocabulary.labels), lexicon_with(vocabulary.words))
            wordings |= {wording(tokens, clause.start, clause.end) for clause in tokens.clauses}
    return frozenset(wordings)


def is_named(tokens: Tokens, clause: Clause, named: frozenset[Wording]) -> bool:
    """The whole sentence must be the same, with or without its row's label."""
    return bool(named) and any(wording(tokens, start, clause.end) in named for start in {clause.start, clause.body})
