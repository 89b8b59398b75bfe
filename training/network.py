"""Fitting the weights: a network with one hidden layer, which sees a random half of each clause's traits at each step.

Hiding traits keeps it from leaning on any one word, which matters more than its size.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, groupby

import numpy as np
from scipy.sparse import csr_array

from avviso_parser.extract.account.traits import ALSO
from avviso_parser.extract.account.weighing import COLUMNS, FACTORS, SCALE
from training.corpus import Example, Weighed

# The traits of some clauses, and whether one of them is material.
Bag = tuple[list[list[str]], bool]

STEPS = 600
HIDDEN_SHARE = 0.5
PENALTY = 0.5
SEEN_AT_LEAST = 5
_RATE = 0.03


def _traits(clause: Weighed) -> list[str]:
    return ALSO.join(clause.traits).split(ALSO)


def _bags(corpus: Iterable[Example]) -> Iterator[Bag]:
    """A material passage may change several clauses of a half, and nothing says which of them matters."""
    seen = set()
    for example in corpus:
        if example.label == "material":
            for _, half in groupby(example.clauses, lambda clause: clause.language):
                yield [_traits(clause) for clause in half], True
        else:
            for clause in example.clauses:
                if clause.text not in seen:
                    seen.add(clause.text)
                    yield [_traits(clause)], False


def _descend(bags: list[Bag], traits: list[str], steps: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows and the factors, by Adam. The odds of a bag are the sum of its clauses' odds."""
    column = {trait: number for number, trait in enumerate(traits)}
    rows = [sorted(column[trait] for trait in clause if trait in column) for clauses, _ in bags for clause in clauses]
    columns = list(chain.from_iterable(rows))
    has = csr_array((np.ones(len(columns), "f"), columns, [0, *accumulate(map(len, rows))]), (len(rows), len(traits)))
    bag_of = np.repeat(range(len(bags)), [len(clauses) for clauses, _ in bags])
    material = np.array([is_material for _, is_material in bags])
    random = np.random.default_rng(0)
    weights = random.normal(0, 0.02, (len(traits), COLUMNS)).astype("f")
    factors = np.resize(np.array([0.3, -0.3], "f"), COLUMNS - 1)
    moments = [[np.zeros_like(each), np.zeros_like(each)] for each in (weights, factors)]
    for step in range(1, steps + 1):
        has.data = (random.random(len(columns), "f") > HIDDEN_SHARE) / np.float32(1 - HIDDEN_SHARE)
        sums = has @ weights
        above = np.maximum(sums[:, 1:], 0)
        own = np.exp(np.clip(sums[:, 0] + above @ factors, -30, 30))
        odds = np.bincount(bag_of, own)
        error = (own * (1 / (1 + odds) - material / odds)[bag_of]).astype("f")
        slopes = has.T @ (error[:, None] * np.column_stack([np.ones_like(error), factors * (above > 0)])), error @ above
        rate = _RATE * min(1, 2 * (1 - step / steps) + 0.02)
        for values, slope, (mean, square) in zip((weights, factors), slopes, moments, strict=True):
            slope += PENALTY * values
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            values -= rate * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-3)
    return weights, factors


def fitted(corpus: Iterable[Example]) -> str:
    """The text of `weights.tsv`."""
    bags = list(_bags(corpus))
    seen = Counter(trait for clauses, _ in bags for clause in clauses for trait in clause)
    traits = sorted(trait for trait, count in seen.items() if count >= SEEN_AT_LEAST)
    weights, factors = _descend(bags, traits, STEPS)
    rows = zip([FACTORS, *traits], [factors, *weights], strict=True)
    return "".join(f"{name}\t{' '.join(str(round(SCALE * float(each))) for each in row)}\n" for name, row in rows)
