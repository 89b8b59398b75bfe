"""Clauses that were not read: each stops a job until a person accepts that very clause."""

from collections.abc import Iterable, Iterator

from avviso_parser.advice import PAST_AN_UNREAD_CLAUSE, UNREAD
from avviso_parser.models.job import Inputs, Job, JobSource, UnreadClause
from avviso_parser.models.result import Finding, warning


def clause_of(id: str, finding: Finding) -> UnreadClause:
    """The finding's message ends with the clause, in quotes."""
    quote = finding.message.partition('"')[2].removesuffix('"') or finding.message
    return UnreadClause(notice=id, quote=" ".join(quote.split()))


def unread_in(*sources: JobSource | None) -> list[UnreadClause]:
    return [
        clause_of(source.notice.id, finding)
        for source in filter(None, sources)
        for finding in source.findings
        if finding.code == UNREAD
    ]


def unaccepted(job: Job) -> list[UnreadClause]:
    return [each for each in unread_in(job.source, job.coefficient_source) if each not in job.inputs.accepted_clauses]


def as_decided(id: str, findings: Iterable[Finding], inputs: Inputs) -> Iterator[Finding]:
    """A notice's findings, with each unread clause as a warning if it was accepted, and else with the way past it."""
    for finding in findings:
        if finding.code != UNREAD:
            yield finding
        elif (clause := clause_of(id, finding)) in inputs.accepted_clauses:
            yield warning("unread_accepted", None, f'accepted unread, and not applied: "{clause.quote}"')
        else:
            yield finding.model_copy(update={"message": f"{finding.message}; {PAST_AN_UNREAD_CLAUSE}"})
