"""What the weights know of a clause: its words, their concepts and neighbours, and which of them a rule took.

After a change to what a trait is called or means, the weights must be fitted again.
"""

from functools import lru_cache
from itertools import pairwise

from avviso_parser.extract.account.taken import TAKEN
from avviso_parser.extract.text.offsets import fold
from avviso_parser.extract.tokens.lexicon import Lexicon
from avviso_parser.extract.tokens.stream import Tokens

Traits = frozenset[str]

# The trait of a clause that would stop the job by its signs alone.
FLAGGED = "by the signs: it matters"
# And of one that does, whatever the weights.
DECISIVE = "by the signs: it is beyond doubt"
# Of these, the kind says all that can be learnt, and the words are one notice's own.
_BY_KIND = "NAME|DATE|MONTH|PAST_DATE|MONEY|NUMBER|TOTAL|EQUATION|ADDRESS|ARTICLE|AN_ISIN|LETTER|OTHER_CONTRACT|BULLET"
_STEM = 5
_LENGTHS = (0, 1, 2, 4, 7, 11, 16, 24)
_UNKNOWN_WORDS = (1, 2, 3, 5)


@lru_cache(maxsize=16_384)
def _of_a_token(lexicon: Lexicon, code: str, written: str | None, repeats: bool) -> tuple[str, ...]:
    """Its kind, its word, and its other traits. `written` is None for one that a rule took."""
    again = "=" * repeats
    concepts = sorted(lexicon.concepts[code] - {"CAPITALISED"})
    kind = "+".join(concepts) + again
    if written is None:
        return "_", "_", f"taken: {kind}"
    stems = "-".join(word[:_STEM] for word in fold(written).split())
    return kind, kind if code in lexicon.characters[_BY_KIND] else stems, *(name + again for name in concepts)


def traits_of_words(tokens: Tokens, start: int, untaken: str, repeats: set[int]) -> list[str]:
    """`untaken` runs from `start` to the end of the clause. `repeats` only say again what was read."""
    lexicon, plain, end = tokens.lexicon, tokens.half.text.plain, start + len(untaken)
    stretch = range(start, end), tokens.codes[start:end], untaken, tokens.starts[start:end], tokens.ends[start:end]
    each = [
        _of_a_token(lexicon, code, None if own == TAKEN else plain[first:last], index in repeats)
        for index, code, own, first, last in zip(*stretch, strict=True)
    ]
    kinds, words = ["^", *[own[0] for own in each], "$"], ["^", *[own[1] for own in each], "$"]
    left, unknown = len(untaken) - untaken.count(TAKEN), kinds.count("UNKNOWN")
    return [
        *[trait for own in each for trait in own],
        *map(" ".join, pairwise(kinds)),
        *map(" ".join, pairwise(words)),
        *[f"words left: {count} or more" for count in _LENGTHS if left >= count],
        *[f"unknown words: {count} or more" for count in _UNKNOWN_WORDS if unknown >= count],
    ]
