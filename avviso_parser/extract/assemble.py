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
from avviso_parser.extract.kind import Subject, may_follow_up, sounds_like_adjustment
from avviso_parser.extract.later.follow_up import is_follow_up, read_follow_up
from avviso_parser.extract.layout.cover import Cover, find_covers
from avviso_parser.extract.outside import what_bears
from avviso_parser.extract.remarks import remarks, unknown_sections
from avviso_parser.extract.text.normalise import normalise
from avviso_parser.extract.text.offsets import Text
from avviso_parser.extract.vocabulary import BUILT_IN, Vocabulary
from avviso_parser.models.document import Document
from avviso_parser.models.evidence import Clause, Evidence
from avviso_parser.models.follow_up import FollowUp
from avviso_parser.models.notice import AdjustmentNotice, AnyNotice, CoefficientNotice, OtherNotice
from avviso_parser.models.paths import flatten, nest
from avviso_parser.models.result import UNREAD_PART, Finding, UnknownSection, error, warning

_CHANGES = {"postpones": "postpones", "cancels": "cancels", "moves": "gives a new day for", "corrects": "corrects"}


@dataclass(frozen=True)
class Extraction:
    notice: AnyNotice
    evidence: dict[str, Evidence]
    findings: list[Finding]
    unknown_sections: list[UnknownSection]
    clauses: list[Entry]
    follow_up: FollowUp | None
    clauses_of_follow_up: list[Clause]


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


def _is_on_idem(body: Body, subject: Subject, cover: Cover) -> bool:
    return subject.is_on_idem or (not cover.market and any(t.has("DERIVATIVE|IDEM") for t in body.halves.values()))


def _what_it_does(follow_up: FollowUp) -> Iterator[Finding]:
    if follow_up.effect in _CHANGES:
        message = f"this notice {_CHANGES[follow_up.effect]} an adjustment; an archive that holds both applies it"
        yield warning("follow_up", None, message)


def _of_its_pages(document: Document, text: Text, cover: Cover, end: int) -> list[Finding]:
    """What the reader said of the notice's pages. Pages without text go with the notices on either side."""
    if not document.findings:
        return []

    def page(offset: int) -> int:
        return span_of(document, text, (offset, offset + 1), None).page

    before = len(text.plain[: cover.start].rstrip())
    first = min(page(before - 1) + 1, page(cover.start)) if before else 1
    last = page(end) if end < len(text) else len(document.page_starts)
    return [finding for number, finding in document.findings if first <= number <= last]


def _extract(document: Document, text: Text, cover: Cover, end: int, vocabulary: Vocabulary) -> Extraction:
    if not cover.complete:
        raise ReadError(f"avviso n. {cover.number} ends within its cover; the file is incomplete")
    fields = _cover_fields(document, text, cover)
    findings = _of_its_pages(document, text, cover, end)
    if document.reader == "ocr":
        findings.append(warning("ocr", None, "read from an image: check each figure against the page"))
    subject = Subject(cover, text, vocabulary.words)
    verdict, too_long = subject.verdict, end - cover.end > limits.ADJUSTMENT_CHARACTERS
    if too_long and verdict == "likely":
        raise ReadError(
            f"the notice has more than {limits.ADJUSTMENT_CHARACTERS:,} characters, the limit for an adjustment"
        )
    rest = None if too_long or (verdict == "other" and not cover.on_idem) else cover.body(text, end)
    is_read = rest is not None and (verdict != "other" or not subject.is_on_a_side_matter or may_follow_up(rest.folded))
    body = Body(document, rest, cover, subject, vocabulary) if rest is not None and is_read else None
    kind = body.kind if body and verdict != "other" else "other"
    follow_up, of_follow_up = None, list[Clause]()
    if body and (_is_on_idem(body, subject, cover) if kind == "other" else is_follow_up(body, subject)):
        kind, (follow_up, of_follow_up) = "other", read_follow_up(body, subject, cover)
        findings += _what_it_does(follow_up)
    elif too_long and verdict == "unsure" and subject.is_on_idem:
        follow_up = FollowUp(effect="unclear")
    fields["kind"] = derived(kind, "from the subject and the text" if body else "from the market and the subject")
    if body and kind != "other":
        fields |= body_fields(body, fields)
    elif subject.might_adjust and (follow_up is None or follow_up.effect in ("unclear", "informs")):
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
    return Extraction(notice, evidence, findings, unknown, clauses, follow_up, of_follow_up)


def _with_what_is_outside(found: Extraction, before: str) -> Extraction:
    """Words ahead of the cover, and comments on the pages, are not the exchange's; but they may warn of a change."""
    if found.notice.kind == "other":
        return found
    texts = [("the text ahead of the cover", before)]
    texts += [("a comment in the PDF", each.message) for each in found.findings if each.code == "comment"]
    for where, text in texts:
        if text.strip() and (quote := what_bears(text, [found.notice.subject])):
            message = f'{where} was not read as part of the notice, yet it says "{quote}"; check the job against it'
            found.findings.append(error(UNREAD_PART, None, message))
    return found


def _each_notice(document: Document, vocabulary: Vocabulary) -> Iterator[Extraction]:
    text = normalise(document.text)
    for index, (cover, following) in enumerate(pairwise([*find_covers(text), None])):
        assert cover
        found = _extract(document, text, cover, following.start if following else len(text), vocabulary)
        yield _with_what_is_outside(found, "" if index else text.plain[: cover.start])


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
        and (long or not covers[0].on_idem)
        and Subject(covers[0], text).verdict in (("other", "unsure") if long else ("other",))
    )
