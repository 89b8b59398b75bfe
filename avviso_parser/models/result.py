"""A notice with the evidence for each value and what the checks found."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from avviso_parser.models.base import Frozen, Language
from avviso_parser.models.notice import Notice

Status = Literal["stated", "derived", "per_series", "deferred", "not_stated", "unreadable", "conflict"]
Format = Literal["text", "html", "eml", "pdf"]
Reader = Literal["text", "fast", "geometric", "ocr"]


class Source(Frozen):
    name: str
    sha256: str
    format: Format
    reader: Reader = "text"
    part: int = Field(default=0, description="Which attachment of an e-mail, counted from 0")


class Span(Frozen):
    language: Language | None = Field(description="Null on the cover")
    page: int
    start: int
    end: int
    quote: str
    value: str | None = Field(default=None, description="What these words were read as; given on a conflict")


class Evidence(Frozen):
    status: Status
    spans: tuple[Span, ...] = ()
    reason: str | None = None


class Finding(Frozen):
    code: str
    severity: Literal["error", "warning"]
    field: str | None = None
    message: str

    def __str__(self) -> str:
        return f"{self.code}{f' ({self.field})' if self.field not in (None, self.code) else ''}: {self.message}"


def error(code: str, field: str | None, message: str) -> Finding:
    return Finding(code=code, severity="error", field=field, message=message)


def warning(code: str, field: str | None, message: str) -> Finding:
    return Finding(code=code, severity="warning", field=field, message=message)


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def errors_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: finding.severity != "error"))


class UnknownSection(Frozen):
    label: str
    span: Span


class ParseResult(Frozen):
    schema_version: Literal[1] = 1
    source: Source
    notice: Notice
    evidence: dict[str, Evidence]
    findings: tuple[Finding, ...] = ()
    unknown_sections: tuple[UnknownSection, ...] = ()
