"""Dates, as either language writes them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from avviso_parser.extract.lexicon import table
from avviso_parser.extract.text.offsets import UNKNOWN
from avviso_parser.extract.text.patterns import Match, Pattern, any_of
from avviso_parser.models.trading_calendar import YEARS

MONTHS = {name: number for names in table("numbers")["months"].values() for number, name in enumerate(names, 1)}
_SHORT = {name[:3]: number for name, number in MONTHS.items()} | {"sept": 9, "sett": 9}

# Figures side by side before a month ("14 2 gennaio") are a day and a page number, and nothing says which is which.
_DAY_BEFORE = Pattern(
    rf"(?r)(?:(?<![\w.,{UNKNOWN}]|(?<![\d.])\d\d? )(?P<day>\d{{1,2}})(?: ?(?:°|o|st|nd|rd|th))?|\b(?:primo|first))"
    rf"(?: of)?[ -]?"
)
_DAY_AFTER = Pattern(
    rf"\.? (?:the )?(?P<day>\d{{1,2}})(?: ?(?:st|nd|rd|th))?(?![\w{UNKNOWN}]|[.,]\d{{1,3}}\b| \d\d?\b)"
)
_YEAR = Pattern(rf"\.? ?(?:,|-|del|of)? ?(?P<year>\d{{4}})(?![\d{UNKNOWN}]|[.,]\d)")
_NUMERIC = Pattern(
    rf"\d(?<![\w{UNKNOWN}]\d|[\da-z][./]\d)"
    rf"(?:\d?(?P<mark>[/.-])\d\d?(?P=mark)\d{{4}}|\d?/\d\d?/\d\d|\d{{3}}-\d\d-\d\d)(?![\d{UNKNOWN}]|[./]\d)"
)
_FIGURES = Pattern(r"\d+")
_MONTH = Pattern(rf"\b{any_of(MONTHS | _SHORT)}(?![a-z])")
_GLUED_MONTH = Pattern(any_of(MONTHS))
# "17 August Life Sciences shares" counts shares.
_NAME_GOES_ON = Pattern(r"(?<=\p{Ll})(?:\s\p{Lu}\p{Ll}++){1,4}\s(?:ordinary\s)?shares")
_HALF_A_YEAR = 183
_LEAN = timedelta(days=60)


@dataclass(frozen=True)
class Mention:
    """A day or a month in the text. The day and the year may be left out."""

    start: int
    end: int
    year: int | None
    month: int
    day: int | None

    def resolve(self, issued: date, *, past: bool = False) -> date | None:
        """None for an impossible date. Without a year it lies mostly ahead of the notice, or with `past` behind it."""
        near = issued + (-_LEAN if past else _LEAN)
        for year in [self.year] if self.year is not None else [near.year, near.year + 1, near.year - 1]:
            try:
                day = date(year, self.month, 1 if self.day is None else self.day)
            except ValueError:
                continue
            if year in YEARS and (self.year or abs((day - near).days) <= _HALF_A_YEAR):
                return day
        return None


def _around_month(text: str, start: int, end: int) -> Mention | None:
    name = text[start:end]
    day = None
    if before := _DAY_BEFORE.match(text, 0, start):
        start, day = before.start(), int(before["day"] or 1)
    elif after := _DAY_AFTER.match(text, end):
        end, day = after.end(), int(after["day"])
    year = _YEAR.match(text, end)
    # Alone, "may" is a verb and "set" or "mar" any word.
    if not year and (name not in MONTHS or (name == "may" and day is None and text[start - 3 : start] != "of ")):
        return None
    month = MONTHS.get(name) or _SHORT[name]
    return Mention(start, year.end() if year else end, int(year["year"]) if year else None, month, day)


def _numeric(found: Match) -> Mention:
    """Day first, unless only the other order is a date."""
    day, month, year = (int(figure[0]) for figure in _FIGURES.finditer(found[0]))
    if found[0][:4].isdigit():
        day, year = year, day
    elif month > 12 >= day:
        day, month = month, day
    return Mention(*found.span(), year + 2000 if year < 100 else year, month, day)


def _mentions(text: str, glued: bool) -> Iterator[Mention | None]:
    yield from (_around_month(text, *found.span()) for found in (_GLUED_MONTH if glued else _MONTH).finditer(text))
    yield from map(_numeric, _NUMERIC.finditer(text))


def find_dates(text: str, *, glued: bool = False) -> list[Mention]:
    """`glued` allows for a cover whose words have run together."""
    return sorted(filter(None, _mentions(text, glued)), key=lambda mention: mention.start)


def date_at(text: str, start: int, end: int, plain: str) -> Mention | None:
    """The date around the name of a month, or the one that is written in figures here. `text` is `plain` folded."""
    if text[start].isdigit():
        found = _NUMERIC.match(text, start)
        return _numeric(found) if found else None
    mention = _around_month(text, start, end) if text[start:end] in MONTHS or text[start:end] in _SHORT else None
    return mention if mention and (mention.year or not _NAME_GOES_ON.match(plain, mention.end)) else None
