"""The cover of each notice in a text, however often a web site or the pages print it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.extract.layout.cover_repeats import repeated_rows, words
from avviso_parser.extract.layout.cover_rows import Printing, is_header, read_printing, stands_alone
from avviso_parser.extract.layout.header import is_idem, number_of, numbered
from avviso_parser.extract.text.furniture import without, without_running_heads
from avviso_parser.extract.text.offsets import LINE_BREAKS, Place, Text, fold
from avviso_parser.extract.text.patterns import Match, Pattern

# Two of these, beyond what the cover says, tell a notice's own text from a web site's menus.
_OPERATIVE = Pattern(r"=|\b(?:rettific|adjust|lott?o?\b|coefficient|strike|serie|arrotond|round|isin|decimal|ogni)")
# In characters: two texts that open alike for so long are two copies of a notice, not two of its pages.
_OPENING = 300


@dataclass(frozen=True)
class Cover:
    """`repeats` are the places after `end` where the cover is printed again."""

    number: int
    date: date
    market: str | None
    company: str | None
    subject: str | None
    places: dict[str, Place]
    start: int
    end: int
    complete: bool
    repeats: tuple[Place, ...] = ()

    @property
    def on_idem(self) -> bool:
        return is_idem(self.market)

    def body(self, text: Text, end: int) -> Text:
        """The notice's own text up to `end`, without the repeats of its cover and the running heads."""
        repeats = [(start - self.end, min(stop, end) - self.end) for start, stop in self.repeats if start < end]
        return without_running_heads(without(text.cut(self.end, end), repeats), self.number)


@dataclass
class _Notice:
    """`best` is the fullest printing so far, and `last` is where the latest one ends."""

    best: Printing
    start: int
    end: int
    last: int
    # Where its own text starts, once some has been seen.
    opening: int | None = None
    mentions: list[Match] = field(default_factory=list)


def _in_lines(text: Text, printing: Printing) -> bool:
    whole = text.plain[printing.header.places["number"][0] : printing.end].strip()
    return any(mark in whole for mark in LINE_BREAKS)


def _fullness(text: Text, printing: Printing) -> tuple[int, bool, bool, int]:
    """A web site's summary has fewer rows than the cover, or has them on one line, or cuts the subject short."""
    subject = len(printing.subject or "") if printing.closed else 0
    return len(printing.rows), printing.closed, printing.closed and _in_lines(text, printing), subject


def _filled(best: Printing, other: Printing) -> Printing:
    """With whatever only the other printing has."""
    return replace(
        best,
        header=best.header if best.header.date else other.header,
        company=(best if "company" in best.rows else other).company,
        subject=(best if "subject" in best.rows else other).subject,
        rows=other.rows | best.rows,
    )


def _differ(one: str | None, other: str | None) -> bool:
    """Not if one is the other cut short."""
    first, second = ("".join(words(fold(each or ""))) for each in (one, other))
    return not (first.startswith(second) or second.startswith(first))


def _has_own_text(text: Text, start: int, end: int, *printings: Printing) -> bool:
    said = fold(" ".join(printing.subject or "" for printing in printings))
    return len({found[0] for found in _OPERATIVE.finditer(text.folded, start, end) if found[0] not in said}) > 1


def _is_another(text: Text, notice: _Notice, later: Printing) -> bool:
    """Of a cover with the same number: a notice of another year, a reissue, or the whole notice once more."""
    best = notice.best
    if "sender" not in later.rows and len(later.rows) < 2:
        return False
    if best.header.date and later.header.date and best.header.date != later.header.date:
        return True
    if "subject" in later.rows and _differ(best.company, later.company):
        return True
    if not later.closed:
        return False
    # The English half may have a cover in English, under the word "Notice".
    if best.closed and best.header.word == later.header.word and _differ(best.subject, later.subject):
        return True
    return notice.opening is not None and _opening(text, notice.opening) == _opening(text, later.end)


def _opening(text: Text, start: int) -> str:
    return "".join(filter(str.isalpha, text.folded[start : start + 2 * _OPENING]))[:_OPENING]


def _takes(text: Text, notice: _Notice, later: Printing) -> bool:
    """Adds a printing of the same number to the notice, unless it starts another."""
    best, start = notice.best, later.header.places["header"][0]
    if notice.opening is None and _has_own_text(text, notice.last, start, best, later):
        notice.opening = notice.last
    fuller = _fullness(text, later) > _fullness(text, best)
    adjoins = notice.last == notice.end and not any(map(str.isalnum, text.plain[notice.end : start]))
    # A web site's title or summary goes with whatever stands between it and the cover. After a true cover, all counts.
    was_summary = fuller and notice.opening is None and not (best.closed and _in_lines(text, best))
    years = {printing.header.date.year for printing in (best, later) if printing.header.date}
    if len(years) < 2 and (was_summary or (adjoins and later.closed and not _differ(best.subject, later.subject))):
        notice.end = later.end
    elif _is_another(text, notice, later):
        return False
    notice.best = _filled(later, best) if fuller else _filled(best, later)
    notice.last = later.end
    return True


def _headers(text: Text, mentions: list[Match]) -> Iterator[tuple[Match, int]]:
    """Each header, and where its cover must end at the latest. A subject may cite another notice."""
    starts = [found.start() for found in mentions[1:]] + [len(text)]
    headers = [found for found, following in zip(mentions, starts, strict=False) if is_header(text, found, following)]
    for found, following in pairwise([*headers, None]):
        assert found
        bounds = following and (number_of(following) == number_of(found) or stands_alone(text, following))
        yield found, following.start() if following and bounds else len(text)


def _notices(text: Text) -> list[_Notice]:
    mentions = list(numbered(text.folded))
    limit_at = {found.start(): limit for found, limit in _headers(text, mentions)}
    notices: list[_Notice] = []
    for found in mentions:
        current = notices[-1] if notices else None
        same = current is not None and current.best.header.number == number_of(found)
        if current and found.start() < (current.end if same else current.last):
            continue
        if found.start() in limit_at:
            floor = min(current.last, found.start()) if current else 0
            printing = read_printing(text, found, floor, limit_at[found.start()])
            if not (current and same and _takes(text, current, printing)):
                notices.append(_Notice(printing, printing.header.places["header"][0], printing.end, printing.end))
                if len(notices) > limits.NOTICES_IN_A_FILE:
                    raise ReadError(
                        f"the file holds more than {limits.NOTICES_IN_A_FILE} notices, the limit for one file"
                    )
                continue
        if current and same:
            current.mentions.append(found)
    return notices


def _cover(text: Text, notice: _Notice) -> Cover:
    best, header = notice.best, notice.best.header
    if header.date is None:
        raise ReadError(f"the cover of avviso n. {header.number} has no readable date, so its year is not known")
    found = (repeated_rows(text, mention, best) for mention in notice.mentions if mention.start() >= notice.end)
    repeats = tuple((max(start, notice.end), end) for start, end in filter(None, found))
    places = header.places | best.rows
    return Cover(
        header.number,
        header.date,
        header.market,
        best.company,
        best.subject,
        places,
        notice.start,
        notice.end,
        best.complete,
        repeats,
    )


def find_covers(text: Text) -> list[Cover]:
    """One cover for each notice in the text."""
    return [_cover(text, notice) for notice in _notices(text)]
