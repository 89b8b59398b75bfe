"""The notices of `unseen/`: are their values read, does a material clause stop them, and does nothing else?

In each file, ⟦…⟧ marks one material clause and ⟪…⟫ harmless sentences. The expected values are those of the notice
without either.
"""

import re
from collections import Counter

from tests.support.corpus import ROOT, attempt, cases, verdicts

_MATERIAL, _HARMLESS = "⟦(.*?)⟧", "⟪(.*?)⟫"


def _with(text: str, kept: str | None) -> str:
    for marked in (_MATERIAL, _HARMLESS):
        text = re.sub(marked, r"\1" if marked == kept else "", text, flags=re.DOTALL)
    return text


def _errors(text: str) -> set[str]:
    result = attempt(text)
    return {finding.message for finding in result.findings if finding.severity == "error"} if result else {"refused"}


def main() -> None:
    values: Counter[str] = Counter()
    stopped: Counter[str] = Counter()
    notices: Counter[str] = Counter()
    for path, expected in cases(ROOT / "benchmarks" / "unseen"):
        text = path.read_text("utf-8")
        values.update(verdicts(attempt(_with(text, None)), expected).values())
        plain = _errors(_with(text, None))
        digit = "a" if re.search(r"\d", "".join(re.findall(_MATERIAL, text, re.DOTALL))) else "no"
        outcomes = {
            # An error that the twin has too does not count for the clause.
            f"With a material clause that has {digit} digit": _errors(_with(text, _MATERIAL)) - plain,
            "The twin, without the clause": plain,
            "With harmless sentences": _errors(_with(text, _HARMLESS)),
        }
        notices.update(outcomes.keys())
        stopped.update(name for name, errors in outcomes.items() if errors)
    print("\n| Right | Flagged | Silently wrong |\n|---|---|---|")
    print(f"| {values['right']} | {values['flagged']} | {values['silent']} |")
    print("\n| Notices | Stopped |\n|---|---|")
    for name in sorted(notices, reverse=True):
        print(f"| {name} | {stopped[name]} of {notices[name]} |")


if __name__ == "__main__":
    main()
