"""The labelled texts that the weights are fitted on, as the reader's accounts of their clauses."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random
from typing import Literal, NamedTuple

from avviso_parser.errors import ReadError
from avviso_parser.extract.account.report import Entry
from avviso_parser.extract.account.traits import FLAGGED, Traits
from avviso_parser.extract.assemble import extract
from avviso_parser.models.paths import flatten
from avviso_parser.readers.detect import text_document
from tests.support.corpus import FIXTURES, fixture_cases, with_sentence
from training.splicing import is_portable, spliced

FOLDER = Path(__file__).parent
Label = Literal["plain", "harmless", "material"]

_MARKED = re.compile(r"([⟦⟪]\d)\|(.*?)[⟧⟫]", re.DOTALL)
_FIELDS = ("formulas.k", "expiries.", "rounding.lot_rule", "options.", "futures.", "dividend_futures.")


class Weighed(NamedTuple):
    """A clause that had words left."""

    text: str
    language: str
    traits: Traits


class Example(NamedTuple):
    """A plain notice with all its clauses, or a passage with the clauses that it adds or changes."""

    label: Label
    clauses: list[Weighed]
    # It is stopped whatever the weights are.
    is_stopped: bool
    is_spliced: bool = False


def _read(text: str) -> tuple[dict[str, object], list[Entry]]:
    try:
        found, *_ = extract(text_document(text))
    except (ReadError, ValueError):
        return {}, []
    return flatten(found.notice), found.clauses


def _words(entry: Entry) -> str:
    return " ".join(entry.clause.quote.split())


def _example(label: Label, entries: list[Entry]) -> Example:
    weighed = [
        Weighed(_words(entry), entry.clause.language, traits) for entry in entries if (traits := entry.account.traits)
    ]
    return Example(label, weighed, any(each.clause.matters and not each.account.traits for each in entries))


def _is_read(values: dict[str, object], plain: dict[str, object], entries: list[Entry]) -> bool:
    """Some passages that a writer took for material are what the reader has fields for."""
    changed = [path for path, value in values.items() if value is not None and value != plain.get(path)]
    on_an_approval = any(each.tokens.says(each.account.clause, "APPROVAL") for each in entries)
    has_a_field = any(path.startswith(_FIELDS) or (path == "conditional" and on_an_approval) for path in changed)
    return has_a_field and not any(FLAGGED in each.account.traits for each in entries)


def _examples(plain: str, variants: Iterator[tuple[Label, str]]) -> Iterator[Example]:
    plain_values, entries = _read(plain)
    yield _example("plain", entries)
    known = set(map(_words, entries))
    for label, text in variants:
        values, entries = _read(text)
        added = [entry for entry in entries if _words(entry) not in known]
        if label == "harmless" or not _is_read(values, plain_values, added):
            yield _example(label, added)


def _with(notice: str, mark: str) -> str:
    return _MARKED.sub(lambda found: found[2] if found[1] == mark else "", notice)


def _of_notices(path: Path) -> Iterator[Example]:
    for notice in re.split(r"(?m)^={20}\n", path.read_text("utf-8")):
        marks = dict.fromkeys(found[1] for found in _MARKED.finditer(notice))
        variants = (("material" if "⟦" in mark else "harmless", _with(notice, mark)) for mark in marks)
        yield from _examples(_with(notice, ""), variants)


@cache
def _fixtures() -> list[tuple[str, list[Entry]]]:
    texts = (path.read_bytes().decode() for path, expected in fixture_cases() if not expected.get("errors"))
    return [(text, entries) for text in texts if (entries := _read(text)[1])]


def _rightly_stopped() -> Iterator[Example]:
    for path, expected in fixture_cases():
        if "unread_clause" in expected.get("errors", ()):
            _, entries = _read(path.read_bytes().decode())
            yield _example("material", [each for each in entries if FLAGGED in each.account.traits])


def _of_sentences(folder: Path) -> Iterator[Example]:
    labelled = [
        (label, line.split("\t"))
        for label in ("material", "harmless")
        for line in (folder / f"{label}.tsv").read_text("utf-8").splitlines()
    ]
    _, *alone = _examples(with_sentence(), ((label, with_sentence(*pair)) for label, pair in labelled))
    yield from alone
    random = Random(folder.name)
    for label, (italian, english) in labelled:
        text, entries = random.choice(_fixtures())
        if is_portable(italian) and not any(each.tokens.has("CLOSE_OUT|BASKET") for each in entries):
            known = set(map(_words, entries))
            _, entries = _read(spliced(text, entries, {"it": italian, "en": english}, random))
            yield _example(label, [each for each in entries if _words(each) not in known])._replace(is_spliced=True)


def sources() -> list[Path]:
    """Each is one writer's work."""
    return [
        *sorted(FOLDER.glob("notices/*.txt")),
        *sorted(FOLDER.glob("sentences/*")),
        FIXTURES / "sentences",
        FIXTURES,
    ]


def examples(source: Path) -> list[Example]:
    if source == FIXTURES:
        return [*(_example("plain", entries) for _, entries in _fixtures()), *_rightly_stopped()]
    return list(_of_sentences(source) if source.is_dir() else _of_notices(source))
