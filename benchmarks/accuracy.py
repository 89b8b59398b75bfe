"""Right, flagged and silently wrong values, on clean notices and on damaged ones. `--fields` counts by field too."""

import sys
from collections import Counter
from pathlib import Path

from tests.support import damage
from tests.support.corpus import FIXTURES, SHARED, attempt, cases, fixture_cases, verdicts

_VERDICTS = ("right", "flagged", "silent")
_ROUNDS = 10


def _table(heading: str, rows: dict[str, Counter[str]]) -> None:
    print(f"\n| {heading} | Right | Flagged | Silently wrong |\n|---|---|---|---|")
    for name, counts in rows.items():
        print(f"| {name} | {' | '.join(f'{counts[verdict]:,}' for verdict in _VERDICTS)} |", flush=True)


def _clean(folders: list[Path]) -> Counter[str]:
    found = (case for folder in folders for case in cases(folder))
    return Counter(verdict for path, expected in found for verdict in verdicts(attempt(path), expected).values())


def main() -> None:
    groups = {
        "Real, as text and PDF": [SHARED / "notices"],
        "Real, in faulty PDFs and a scan": [SHARED / "pdf-quirks"],
        "Invented, reference layouts": [SHARED / "layouts"],
        "Invented, fixtures": [folder for folder in FIXTURES.iterdir() if folder.is_dir()],
    }
    _table("Notices", {name: _clean(folders) for name, folders in groups.items() if folders[0].exists()})

    by_kind: dict[str, Counter[str]] = {}
    by_field: dict[str, Counter[str]] = {}
    for path, expected in fixture_cases():
        text = path.read_text("utf-8")
        halves = "two halves" if damage.has_two_halves(text) else "no second half"
        for (kind, field, verdict), count in damage.tally(text, expected, _ROUNDS).items():
            by_kind.setdefault(f"{kind}, {halves}", Counter())[verdict] += count
            by_field.setdefault(f"`{field}`, {halves}", Counter())[verdict] += count
    _table("Damage", dict(sorted(by_kind.items())))
    if "--fields" in sys.argv:
        _table("Field", dict(sorted(by_field.items())))


if __name__ == "__main__":
    main()
