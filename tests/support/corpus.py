"""The notices that tests read, and how a result is judged against their expected values."""

import json
from decimal import Decimal, InvalidOperation
from pathlib import Path

from avviso_parser import AvvisoError, parse, parse_text

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "fixtures"
SHARED = ROOT.parent / "shared"
DEMO = FIXTURES / "demo" / "notice.txt"
DEMO_SERIES = FIXTURES / "demo" / "series.csv"
REAL = ["2004-12564", "2010-141", "2010-15137", "2011-455", "2020-25375"]
ABSENT = object()
_BOTH_TYPES = (
    DEMO.read_text("utf-8")
    .replace("Opzioni su azioni ord", "Opzioni e futures su azioni ord")
    .replace("Options on Fonderie", "Options and futures on Fonderie")
)
# Fixtures that stop at a clause which changes nothing. Take one off the list when it stops no longer.
FALSE_STOPS = set((FIXTURES / "false-stops.list").read_text("utf-8").split())


def cases(folder):
    """Each file of a folder with its expected values. Empty where the folder is absent."""
    index = folder / "expected.json"
    expected = json.loads(index.read_text("utf-8")) if index.exists() else {}
    return [(folder / name, values) for name, values in expected.items()]


def fixture_cases():
    return [case for folder in sorted(FIXTURES.iterdir()) if folder.is_dir() for case in cases(folder)]


def fixture(number):
    (path,) = FIXTURES.glob(f"*/{number.replace('/', '-')}-*.txt")
    return path


def with_sentence(italian="", english=""):
    """The demo's notice, on options and futures, with a sentence put into each half."""
    text = _BOTH_TYPES.replace("I long order", f"{italian}\n\nI long order")
    return text.replace("Long orders", f"{english}\n\nLong orders")


def attempt(source):
    """The result for a path, bytes or a text; None where it is refused."""
    try:
        return parse_text(source) if isinstance(source, str) else parse(source)
    except AvvisoError:
        return None


def codes(result, severity=None):
    return {finding.code for finding in result.findings if severity in (None, finding.severity)}


def value_at(tree, path):
    for key in path.split("."):
        tree = tree.get(key, ABSENT) if isinstance(tree, dict) else ABSENT
    return tree


def _comparable(value):
    if isinstance(value, list):
        return sorted(map(repr, map(_comparable, value)))
    if isinstance(value, dict):
        return sorted((key, repr(_comparable(inner))) for key, inner in value.items())
    if isinstance(value, str):
        try:
            return Decimal(value).normalize()
        except InvalidOperation:
            return value.casefold().replace("’", "'")
    return type(value), value


def differences(result, expected):
    """Path to (read, expected), for each value that is not right."""
    notice = result.notice.model_dump(mode="json") if result else {}
    return {
        path: (value_at(notice, path), wanted)
        for path, wanted in expected.items()
        if path not in ("findings", "errors") and _comparable(value_at(notice, path)) != _comparable(wanted)
    }


def verdicts(result, expected):
    """Each value is right; or flagged, where the file was refused or has an error finding; or silently wrong."""
    wrong = differences(result, expected)
    miss = "flagged" if result is None or codes(result, "error") else "silent"
    return {path: miss if path in wrong else "right" for path in expected if path not in ("findings", "errors")}


def assert_right(result, expected):
    assert differences(result, expected) == {}
    tolerated = {"unread_clause"} if result.notice.id in FALSE_STOPS else set()
    assert codes(result, "error") - tolerated == set(expected.get("errors", ())), result.findings
    assert set(expected.get("findings", ())) <= codes(result)
