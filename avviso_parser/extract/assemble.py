"""From a document to the notices in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.extract.body import Body, span_of
from avviso_parser.extract.compare import Settled
from avviso_parser.extract.cover import Cover, find_covers
from avviso_parser.extract.kind import by_cover, might_adjust, sounds_like_adjustment
from avviso_parser.extract.normalise import normalise
from avviso_parser.extract.remarks import remarks, unknown_sections
from avviso_parser.extract.text import Text, fold
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.document import Document
from avviso_parser.models.events import EVENT_MODELS
from avviso_parser.models.notice import AdjustmentNotice, AnyNotice, CoefficientNotice, OtherNotice
from avviso_parser.models.paths import flatten, nest
from avviso_parser.models.result import Evidence, Finding, UnknownSection, warning
from avviso_parser.trading_calendar import is_trading_day, next_session, previous_session

_LAST_CUM, _EX, _NOT_AFTER = "effective.last_cum_date", "effective.ex_date", "effective.not_after"
_LIMITS = ("expiries.since", "expiries.until", "expiries.months")

Fields = dict[str, Settled]


@dataclass(frozen=True)
class Extraction:
    notice: AnyNotice
    evidence: dict[str, Evidence]
    findings: list[Finding]
    unknown_sections: list[UnknownSection]


def _derived(value: Any, reason: str, source: Settled | None = None) -> Settled:
    return Settled(value, Evidence(status="derived", spans=source.evidence.spans if source else (), reason=reason))


def _absent(reason: str, value: Any = None) -> Settled:
    return Settled(value, Evidence(status="not_stated", reason=reason))


def _cover_fields(document: Document, text: Text, cover: Cover) -> Fields:
    fields: Fields = {}
    for name in ("number", "date", "market", "subject", "company"):
        if (value := getattr(cover, name)) is None:
            fields[name] = _absent("the cover leaves it empty")
        else:
            fields[name] = Settled(
                value, Evidence(status="stated", spans=(span_of(document, text, cover.places[name], None),))
            )
    return {"id": _derived(f"{cover.date.year}/{cover.number}", "the year and the number", fields["number"]), **fields}


def _complete_dates(fields: Fields) -> None:
    cum, ex, deadline = fields[_LAST_CUM], fields[_EX], fields[_NOT_AFTER]
    if "conflict" in (cum.evidence.status, ex.evidence.status):
        for path in (_LAST_CUM, _EX):
            if fields[path].evidence.status == "not_stated":
                fields[path] = _absent("it follows from a date that is in conflict")
    elif cum.value and not ex.value:
        fields[_EX] = _derived(next_session(cum.value), "the session after the last cum day", cum)
    elif ex.value and not cum.value and is_trading_day(ex.value):
        fields[_LAST_CUM] = _derived(previous_session(ex.value), "the session before the ex-date", ex)
    elif not cum.value and not ex.value and (deadline.value or cum.evidence.status == "deferred"):
        spans = deadline.evidence.spans or cum.evidence.spans
        fields[_LAST_CUM] = fields[_EX] = Settled(
            None, Evidence(status="deferred", spans=spans, reason="the notice gives no day")
        )
        return
    if deadline.evidence.status != "conflict" or cum.value or ex.value:
        fields[_NOT_AFTER] = _absent("no deadline stands in for the day")


def _complete_names(fields: Fields, on_cover: Settled, body: Body) -> None:
    company, underlying = fields["company"], fields["underlying"]
    if company.evidence.status == "not_stated":
        if underlying.value:
            fields["company"] = underlying
        elif underlying.evidence.status == "conflict":
            fields["company"] = _absent("it follows from the underlying, which is in conflict")
        elif on_cover.value and any(fold(on_cover.value) in half.text.folded for half in body.halves.values()):
            # Only where the text bears it out: the cover may run two companies together.
            fields["company"] = on_cover._replace(value=body.spelling(on_cover.value))
    if underlying.evidence.status == "not_stated" and fields["company"].value:
        fields["underlying"] = _derived(fields["company"].value, "the company's shares", fields["company"])


def _body_fields(body: Body, cover: Cover, on_cover: Fields) -> Fields:
    model = AdjustmentNotice if body.kind == "adjustment" else CoefficientNotice
    paths = [
        path for path in flatten(model(id="", number=0, date=cover.date)) if path not in on_cover or path == "company"
    ]
    fields = {path: body.settled(path) for path in paths if path != "kind"}
    if event := fields.get("event.type", _absent("")).value:
        fields |= {f"event.{name}": body.settled(f"event.{name}") for name in EVENT_MODELS[event].model_fields}
    _complete_dates(fields)
    _complete_names(fields, on_cover["company"], body)
    for path in ("references", "rule_articles"):
        if path in fields and fields[path].evidence.status == "not_stated":
            fields[path] = _absent("the notice cites none", ())
    if body.kind == "adjustment":
        if all(fields[path].evidence.status == "not_stated" for path in _LIMITS):
            fields["expiries.until"] = body.settled("expiries")
        # That there is no condition is known only of a notice that was read to its end.
        if (
            fields["conditional"].value is None
            and not all(half.cut_off for half in body.halves.values())
            and (
                event == "close_out"
                or fields["isin_policy.suffix"].evidence.spans
                or fields["isin_policy.new_isin"].value is not None
            )
        ):
            fields["conditional"] = _derived(False, "the notice names no condition")
    return fields


def _extract(document: Document, text: Text, cover: Cover, end: int, wordings: Wordings) -> Extraction:
    if not cover.complete:
        raise ReadError(f"avviso n. {cover.number} ends within its cover; the file is incomplete")
    fields = _cover_fields(document, text, cover)
    findings = [warning("ocr", None, "read from an image: check each figure against the page")] * (
        document.reader == "ocr"
    )
    verdict, too_long = by_cover(cover), end - cover.end > limits.ADJUSTMENT_CHARACTERS
    if too_long and verdict == "likely":
        raise ReadError(
            f"the notice has more than {limits.ADJUSTMENT_CHARACTERS:,} characters, the limit for an adjustment"
        )
    body = None if verdict == "other" or too_long else Body(document, text, cover, end, wordings)
    kind = body.kind if body else "other"
    fields["kind"] = _derived(kind, "from the subject and the text" if body else "from the market and the subject")
    if body and kind != "other":
        fields |= _body_fields(body, cover, fields)
    elif might_adjust(cover):
        message = "the subject names a corporate action, and no rules for adjusting contracts were read"
        findings.append(warning("possible_adjustment", "kind", message))
    model: Any = {"adjustment": AdjustmentNotice, "coefficient": CoefficientNotice, "other": OtherNotice}[kind]
    notice = model(**nest({path: field.value for path, field in fields.items()}))
    evidence = {path: fields[path].evidence for path in flatten(notice)}
    findings += [field.finding for field in fields.values() if field.finding]
    unknown = []
    if body and kind != "other":
        unknown = unknown_sections(body, cover)
        findings += remarks(notice, evidence, body, cover)
        findings += [warning("unknown_section", None, f'no rule knows the row "{each.label}"') for each in unknown]
    return Extraction(notice, evidence, findings, unknown)


def _guarded(document: Document, wordings: Wordings) -> Iterator[Extraction]:
    text = normalise(document.text)
    for cover, following in pairwise([*find_covers(text), None]):
        assert cover
        yield _extract(document, text, cover, following.start if following else len(text), wordings)


def extract(document: Document, wordings: Wordings = ()) -> list[Extraction]:
    """Empty where the document has no avviso's cover."""
    try:
        return list(_guarded(document, wordings))
    except TimeoutError:
        raise ReadError(f"a rule took more than {limits.MATCH_SECONDS:g} seconds on this text") from None
    except (ArithmeticError, AssertionError, LookupError, TypeError, ValueError) as problem:
        # A fault in a rule must cost only the file that shows it.
        raise ReadError(f"internal error, please report it with this file: {problem!r:.200}") from problem


def settled_by_cover(first_page: Document, *, long: bool) -> bool:
    """Whether the rest of a PDF can go unread. A `long` one is read on only if its subject speaks of adjusting."""
    if not long and sounds_like_adjustment(first_page.text.lower()):
        return False
    try:
        covers = find_covers(normalise(first_page.text))
    except (ReadError, TimeoutError):
        return False
    return (
        len(covers) == 1 and covers[0].complete and by_cover(covers[0]) in (("other", "unsure") if long else ("other",))
    )
