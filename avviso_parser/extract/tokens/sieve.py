"""Which rules a clause has the tokens for, worked out for all rules at once.

A notice meets hundreds of rules, and nearly all fail in nearly every clause for want of some token. So each clause gets
one long number. Its low bits are the lexicon's, one for each kind of token that the clause has. Above them, each way
of matching a pattern has a field: a bit for each token that the way needs, and one to spare. Adding 1 to the field
carries into the spare bit only if no need is left open.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import or_

from avviso_parser.extract.tokens.lexicon import Lexicon, Memo
from avviso_parser.extract.tokens.rules import WRITTEN, Compiled, Needs, compiled

_ANYWHERE = -1


class Sieve:
    def __init__(self, lexicon: Lexicon, patterns: Iterable[str]) -> None:
        self._lexicon = lexicon
        self._ones, self._spare = 0, dict[Needs, int]()
        meets: dict[str, int] = defaultdict(int)
        bit = 1 << len(lexicon.concepts)
        for way in dict.fromkeys(way for pattern in patterns for way in compiled(pattern, lexicon).ways):
            if len(way) > 1:
                self._ones |= bit
                for need in way:
                    meets[need] |= bit
                    bit <<= 1
                self._spare[way] = bit
                bit <<= 1
        self._of_token = {code: lexicon.bits_of(code) for code in lexicon.concepts}
        for need, bits in meets.items():
            for code in lexicon.characters[need]:
                self._of_token[code] |= bits
        # A pattern can match only in a clause whose number shares a bit with its gate.
        self.gated: Memo[tuple[int, Compiled]] = Memo(self._gated)

    def _gate(self, way: Needs) -> int:
        """A pattern that was written after the sieve was made has no field, and is let through more often."""
        return self._spare.get(way) or (self._lexicon.bits[way[0]] if way else _ANYWHERE)

    def _gated(self, pattern: str) -> tuple[int, Compiled]:
        ready = compiled(pattern, self._lexicon)
        return reduce(or_, map(self._gate, ready.ways)), ready

    def number(self, codes: str) -> int:
        return reduce(or_, map(self._of_token.__getitem__, codes), 0) + self._ones


@lru_cache(maxsize=8)
def sieve_for(lexicon: Lexicon) -> Sieve:
    return Sieve(lexicon, list(WRITTEN))
