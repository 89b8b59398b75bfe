"""Whether a clause bears on what is booked, judged from its traits by weights that `training/` has fitted.

Each trait has a row of weights, and a clause's rows are added up. The first sum counts as it is. Each of the others
counts where it is above zero, times its own factor, so that traits can mean together what neither does alone.
"""

from bisect import bisect_left
from functools import cache
from operator import mul
from pathlib import Path
from struct import Struct

from avviso_parser.extract.account.traits import ALSO, DECISIVE, FLAGGED, TOPICS, Traits
from avviso_parser.extract.tokens.lexicon import Memo

WEIGHTS = Path(__file__).with_name("weights.tsv")
# The file has whole numbers, in hundredths. The row of this name has the factors.
SCALE, FACTORS = 100, "factors"
COLUMNS = 17
# The score that stops a job, from `python -m training.fit --check`. It takes less where the signs say so too.
_ENOUGH, _ENOUGH_IF_FLAGGED = 2.5, 1.0
_STRANGE_WORDS = 3

# A row is kept as one long number with 32 bits for each weight, so that one addition adds them all.
_SUMS = Struct(f"<{COLUMNS}I")
_ZERO = 1 << 31
_ZEROS = int.from_bytes(_SUMS.pack(*[_ZERO] * COLUMNS), "little")


class Weights:
    def __init__(self, table: str) -> None:
        # A notice needs few of the rows, and a dict of them all takes longer to make than a notice to read.
        self._lines = sorted(table.split("\n"))
        self._factors = self._row(FACTORS)
        self._packed: Memo[int] = Memo(self._pack)

    def _row(self, trait: str) -> list[int]:
        """Empty for a trait that the fit did not meet."""
        at = bisect_left(self._lines, f"{trait}\t")
        name, _, weights = "".join(self._lines[at : at + 1]).partition("\t")
        return list(map(int, weights.split())) if name == trait else []

    def _pack(self, traits: str) -> int:
        rows = map(self._row, traits.split(ALSO))
        return sum(weight << 32 * column for row in rows for column, weight in enumerate(row))

    def score(self, traits: Traits) -> float:
        total = sum(map(self._packed.__getitem__, traits), _ZEROS)
        plain, *others = _SUMS.unpack(total.to_bytes(_SUMS.size, "little"))
        above = [each - _ZERO if each > _ZERO else 0 for each in others]
        return float(plain - _ZERO + sum(map(mul, above, self._factors)) / SCALE) / SCALE

    def _is_out_of_its_depth(self, traits: Traits) -> bool:
        """Words that neither the lexicon nor the weights have met, such as another language's, weigh nothing."""
        words = (trait.partition(ALSO)[0] for trait in traits if trait.endswith(f"{ALSO}UNKNOWN"))
        return TOPICS["BOOKED"] in traits and sum(not self._row(word) for word in words) >= _STRANGE_WORDS

    def stops(self, traits: Traits) -> bool:
        if FLAGGED not in traits:
            return self.score(traits) > _ENOUGH
        return DECISIVE in traits or self._is_out_of_its_depth(traits) or self.score(traits) > _ENOUGH_IF_FLAGGED


@cache
def fitted_weights() -> Weights:
    return Weights(WEIGHTS.read_text("utf-8"))
