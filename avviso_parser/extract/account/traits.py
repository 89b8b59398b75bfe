"""What the weights know of a clause's words: their stems, concepts and neighbours, and which of them a rule took.

After a change to what a trait is called or means, the weights must be fitted again.
"""

from bisect import bisect_right
from functools import lru_cache, partial
from itertools import pairwise
from operator import itemgetter

from avviso_parser.extract.account.taken import TAKEN
from avviso_parser.extract.text.offsets import fold
from avviso_parser.extract.tokens.lexicon import Lexicon, Memo
from avviso_parser.extract.tokens.stream import Tokens

# Each is one trait, or several that come together, with `ALSO` between them.
Traits = frozenset[str]
ALSO = "|"

# The trait of a clause that would stop the job by its signs alone.
FLAGGED = "by the signs: it matters"
# And of one that does, whatever the weights.
DECISIVE = "by the signs: it is beyond doubt"
# The trait of a clause that has a token of each group.
TOPICS = {
    group: f"speaks of: {group}"
    for group in ("BOOKED", "OF_THE_COMPANY", "OPERATION", "GRAVE_SIGN", "ROUTINE_SUBJECT", "TERM_ADJUSTED")
}
# Marks a sign that only says again what was read.
_REPEATS = "="
# Of these, the kind says all that can be learnt, and the words are one notice's own.
_BY_KIND = "NAME|DATE|MONTH|PAST_DATE|MONEY|NUMBER|TOTAL|EQUATION|ADDRESS|ARTICLE|AN_ISIN|LETTER|OTHER_CONTRACT|BULLET"
_STEM = 5
_LENGTHS = (0, 1, 2, 4, 7, 11, 16, 24)
_OF_LENGTH = [ALSO.join(f"words left: {each} or more" for each in _LENGTHS[:end]) for end in range(len(_LENGTHS) + 1)]


def _of_a_token(lexicon: Lexicon, token: str) -> tuple[str, str]:
    """Its word and its traits. `token` is its code, then its text unless a rule took it, after a mark if it repeats."""
    again = _REPEATS * token.startswith(_REPEATS)
    code, written = token[len(again)], token[len(again) + 1 :]
    concepts = sorted(lexicon.concepts[code] - {"CAPITALISED"})
    kind = "+".join(concepts) + again
    if not written:
        return "_", f"taken: {kind}"
    word = kind if code in lexicon.characters[_BY_KIND] else "-".join(each[:_STEM] for each in fold(written).split())
    return word, ALSO.join(dict.fromkeys([word, kind, *(name + again for name in concepts)]))


@lru_cache(maxsize=8)
def _of_tokens(lexicon: Lexicon) -> Memo[tuple[str, str]]:
    return Memo(partial(_of_a_token, lexicon))


def traits_of_words(tokens: Tokens, start: int, untaken: str, repeats: set[int]) -> list[str]:
    """`untaken` runs from `start` to the end of the clause."""
    plain, end = tokens.half.text.plain, start + len(untaken)
    stretch = zip(tokens.codes[start:end], untaken, tokens.starts[start:end], tokens.ends[start:end], strict=True)
    each = [code if own == TAKEN else code + plain[first:last] for code, own, first, last in stretch]
    for index in repeats:
        each[index - start] = _REPEATS + each[index - start]
    length = _OF_LENGTH[bisect_right(_LENGTHS, len(untaken) - untaken.count(TAKEN))]
    known = list(map(_of_tokens(tokens.lexicon).__getitem__, each))
    return [length, *map(itemgetter(1), known), *map(" ".join, pairwise(["^", *map(itemgetter(0), known), "$"]))]
