"""From a document to the notices in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from avviso_parser import limits
from avviso_parser.errors import ReadError
from avviso_parser.extract.account.report import Entry, accounted, unread_findings
from avviso_parser.extract.body import Body, span_of
from avviso_parser.extract.compare import Settled
from avviso_parser.extract.inference import Fields, absent, body_fields, derived
from avviso_parser.extract.kind import Subject, sounds_like_adjustment
from avviso_parser.extract.layout.cover import Cover, find_covers
from avviso_parser.extract.remarks import remarks, unknown_sections
from avviso_parser.extract.text.normalise import normalise
from avviso_parser.extract.text.offsets import Text
from avviso_parser.extract.vocabulary import BUILT_IN, Vocabulary
from avviso_parser.models.document import Document
from avviso_parser.models.notice import AdjustmentNotice, AnyNotice, CoefficientNotice, OtherNotice
from avviso_parser.models.paths import flatten, nest
from avviso_parser.models.result import Evidence, Finding, UnknownSection, warning


@dataclass(frozen=True)
class Extraction:
    notice: AnyNotice
    evidence: dict[str, Evidence]
    findings: list[Finding]
    unknown_sections: list[UnknownSection]
    clauses: list[Entry]


def _cover_fields(document: Document, text: Text, cover: Cover) -> Fields:
    fields: Fields = {}
    for name in ("number", "date", "market", "subject", "company"):
        if (value := getattr(cover, name)) is None:
            fields[name] = absent("the cover leaves it empty")
        else:
            fields[name] = Settled(
                value, Evidence(status="stated", spans=(span_of(document, text, cover.places[name], None),))
            )
    return {"id": derived(f"{cover.date.year}/{cover.number}", "the year and the number", fields["number"]), **fields}


def _extract(document: Document, text: Text, cover: Cover, end: int, vocabulary: Vocabulary) -> Extraction:
    if not cover.complete:
        raise ReadError(f"avviso n. {cover.number} ends within its cover; the file is incomplete")
    fields = _cover_fields(document, text, cover)
    findings = []
    if document.reader == "ocr":
        findings.append(warning("ocr", None, "read from an image: check each figure against the page"))
    subject = Subject(cover, text, vocabulary.words)
    verdict, too_long = subject.verdict, end - cover.end > limits.ADJUSTMENT_CHARACTERS
    if too_long and verdict == "likely":
        raise ReadError(
            f"the notice has more than {limits.ADJUSTMENT_CHARACTERS:,} characters, the limit for an adjustment"
        )
    body = None if verdict == "other" or too_long else Body(document, cover.body(text, end), cover, subject, vocabulary)
    kind = body.kind if body else "other"
    fields["kind"] = derived(kind, "from the subject and the text" if body else "from the market and the subject")
    if body and kind != "other":
        fields |= body_fields(body, fields)
    elif subject.might_adjust:
        message = "the subject names a corporate action, and no rules for adjusting contracts were read"
        findings.append(warning("possible_adjustment", "kind", message))
    model: Any = {"adjustment": AdjustmentNotice, "coefficient": CoefficientNotice, "other": OtherNotice}[kind]
    notice = model(**nest({path: field.value for path, field in fields.items()}))
    evidence = {path: fields[path].evidence for path in flatten(notice)}
    findings += [field.finding for field in fields.values() if field.finding]
    unknown, clauses = [], []
    if body and kind != "other":
        unknown = unknown_sections(body, cover)
        findings += remarks(notice, evidence, body, cover)
        findings += [warning("unknown_section", None, f'no rule knows the row "{each.label}"') for each in unknown]
        clauses = accounted(body, fields, cover.date, vocabulary)
        findings += unread_findings(clauses, body)
    return Extraction(notice, evidence, findings, unknown, clauses)


def _each_notice(document: Document, vocabulary: Vocabulary) -> Iterator[Extraction]:
    text = normalise(document.text)
    for cover, following in pairwise([*find_covers(text), None]):
        assert cover
        yield _extract(document, text, cover, following.start if following else len(text), vocabulary)


def extract(document: Document, vocabulary: Vocabulary = BUILT_IN) -> list[Extraction]:
    """Empty where the document has no avviso's cover."""
    try:
        return list(_each_notice(document, vocabulary))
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
        covers = find_covers(text := normalise(first_page.text))
    except (ReadError, TimeoutError):
        return False
    return (
        len(covers) == 1
        and covers[0].complete
        and Subject(covers[0], text).verdict in (("other", "unsure") if long else ("other",))
    )
