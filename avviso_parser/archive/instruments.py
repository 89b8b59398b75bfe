"""The desk's names, tickers and ISINs. They tell which rows a job reaches, and are no part of any job."""

from collections.abc import Iterable

from avviso_parser.archive.database import THE_ARCHIVE, Database
from avviso_parser.errors import InputError
from avviso_parser.models.book import Instrument
from avviso_parser.models.names import name_key


def _key(instrument: Instrument) -> str:
    return f"{name_key(instrument.name)} {instrument.share_class or 'ordinary'}"


def _described(instruments: Iterable[Instrument]) -> str | None:
    names = (name for each in instruments for name in (each.ticker, each.isin, *each.other_names))
    return ", ".join(dict.fromkeys(filter(None, names))) or None


def instruments(db: Database) -> list[Instrument]:
    return list(map(Instrument.model_validate_json, db.column("SELECT instrument FROM instruments ORDER BY key")))


def _by_company(listed: Iterable[Instrument]) -> dict[str, list[Instrument]]:
    grouped: dict[str, list[Instrument]] = {}
    for each in dict.fromkeys(listed):
        grouped.setdefault(_key(each), []).append(each)
    return grouped


def load(db: Database, given: list[Instrument], who: str, *, replace: bool) -> int:
    """A company that is given again gets the new rows in place of its old ones. Returns how many have changed."""
    before = _by_company(instruments(db))
    after = ({} if replace else before) | _by_company(given)
    owners: dict[str, Instrument] = {}
    for each in (each for rows in after.values() for each in rows):
        for code in filter(None, (each.ticker, each.isin)):
            if _key(owner := owners.setdefault(code.upper(), each)) != _key(each):
                raise InputError(f"{code} would stand for both {owner.name} and {each.name}; nothing was stored")
    changed = [key for key in {**before, **after} if before.get(key) != after.get(key)]
    db.all("DELETE FROM instruments")
    for key, rows in after.items():
        for number, each in enumerate(rows):
            db.all("INSERT INTO instruments VALUES (?, ?)", f"{key} {number:04}", each.model_dump_json())
    for key in changed:
        old, new = before.get(key, []), after.get(key, [])
        action = "instrument changed" if old and new else "instrument added" if new else "instrument removed"
        db.record(THE_ARCHIVE, who, action, (new or old)[0].name, _described(old), _described(new))
    return len(changed)
