"""A notice with the evidence for each value and what the checks found."""

from collections.abc import Iterable
from typing import Literal

from pydantic import Field

from avviso_parser.models.base import Frozen
from avviso_parser.models.evidence import Clause, Evidence, Span
from avviso_parser.models.follow_up import FollowUp
from avviso_parser.models.notice import Notice
from avviso_parser.models.paths import COMMON_FIELD, flatten, own_paths

Format = Literal["text", "html", "eml", "pdf", "mbox", "msg", "zip", "p7m", "docx", "image"]
Reader = Literal["text", "fast", "geometric", "ocr"]

# The code of a finding on the file that a notice came in, and not on the notice.
UNREAD_PART = "unread_part"


class Source(Frozen):
    name: str
    sha256: str
    format: Format
    reader: Reader = "text"
    part: int = Field(default=0, description="Which document of a file that holds several, counted from 0")
    part_name: str | None = Field(default=None, description="The way to that document, as in avvisi.zip > 7412.pdf")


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
    clauses: tuple[Clause, ...] = ()
    follow_up: FollowUp | None = Field(default=None, description="Of an IDEM notice of the kind other")


def fields_to_show(result: ParseResult) -> dict[str, Evidence]:
    """The evidence of each field, less the contract types' own where the notice makes no difference between them.

    A result that an earlier release stored has no evidence for the fields that were added since.
    """
    values = flatten(result.notice)
    evidence = {path: result.evidence.get(path) or Evidence(status="not_stated") for path in values}
    expected = {
        own
        for path, each in evidence.items()
        if each.status == "per_contract"
        for own in own_paths(path, values["contract_types"])
    }
    return {
        path: each
        for path, each in evidence.items()
        if path not in COMMON_FIELD or path in expected or each.status != "not_stated"
    }
