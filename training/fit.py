"""`python -m training.fit` writes `extract/account/weights.tsv`.

With `--check` it writes nothing, and shows how each writer's texts fare under weights that were fitted without them.
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path
from statistics import mean

from avviso_parser.extract.account.traits import FLAGGED
from avviso_parser.extract.account.weighing import WEIGHTS, Weights
from training.corpus import FOLDER, Example, examples, sources
from training.network import fitted

_FOLDS = 4


def _stops(example: Example, weights: Weights) -> tuple[bool, bool]:
    """By the signs alone, and with the weights."""
    clauses = [clause.traits for clause in example.clauses]
    by_signs, weighed = any(FLAGGED in each for each in clauses), any(map(weights.stops, clauses))
    return example.is_stopped or by_signs, example.is_stopped or weighed


def _check(corpus: dict[Path, list[Example]], pool: ProcessPoolExecutor) -> None:
    writers = [source for source in corpus if source.is_relative_to(FOLDER)]
    folds = [writers[fold::_FOLDS] for fold in range(_FOLDS)]
    rests = ([each for source, own in corpus.items() if source not in fold for each in own] for fold in folds)
    outcomes = defaultdict(list)
    for fold, weights in zip(folds, map(Weights, pool.map(fitted, rests)), strict=True):
        for source in fold:
            for each in corpus[source]:
                outcomes[f"{'spliced ' * each.is_spliced}{source.parent.name}: {each.label}"].append(
                    _stops(each, weights)
                )
    print("| Texts | Count | Stopped by the signs alone | With the weights |\n|---|---|---|---|")
    for name, stops in sorted(outcomes.items()):
        by_signs, weighed = map(mean, zip(*stops, strict=True))
        print(f"| {name} | {len(stops):,} | {by_signs:.1%} | {weighed:.1%} |")


def main() -> None:
    print("Reading the texts and fitting, which takes some minutes", file=sys.stderr)
    with ProcessPoolExecutor() as pool:
        corpus = dict(zip(sources(), pool.map(examples, sources()), strict=True))
        if "--check" in sys.argv:
            _check(corpus, pool)
        else:
            WEIGHTS.write_text(fitted(chain.from_iterable(corpus.values())), "utf-8")


if __name__ == "__main__":
    main()
