"""The notices of `later/`, each of which follows a fixture: does it stop that job if, and only if, it should?"""

from collections import Counter

from avviso_parser import Archive
from tests.support.corpus import ROOT, cases, codes, fixture

_KINDS = {
    **dict.fromkeys(("postpones", "cancels"), "Postpones or cancels"),
    **dict.fromkeys(("moves", "corrects"), "Moves the day or corrects a value"),
    "changes": "Changes the event in another way",
    **dict.fromkeys(("confirms", "informs"), "Confirms or informs"),
}


def main() -> None:
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in _KINDS.values()}
    for path, expected in cases(ROOT / "benchmarks" / "later"):
        with Archive(":memory:") as archive:
            archive.ingest([fixture(expected["follows"]), path])
            dossier = archive.dossier(expected["follows"])
        errors = codes(dossier.job, "error")
        proposed = {each.field: each.new for each in dossier.proposals}
        is_off = "called_off" in errors and expected["effect"] in ("postpones", "cancels")
        is_read = is_off or (expected.get("values") and expected["values"].items() <= proposed.items())
        counts[_KINDS[expected["effect"]]].update(notices=1, stopped=int(bool(errors)), read=int(bool(is_read)))
    print("\n| The later notice | Notices | Stop the job | Of those, with the change read |\n|---|---|---|---|")
    for kind, count in counts.items():
        print(f"| {kind} | {count['notices']} | {count['stopped']} | {count['read']} |")


if __name__ == "__main__":
    main()
