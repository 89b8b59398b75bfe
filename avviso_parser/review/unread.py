"""The clauses that were not read, in the order in which a reviewer should meet them."""

from dataclasses import dataclass

from avviso_parser.advice import UNREAD
from avviso_parser.jobs.unread import clause_of, unread_in
from avviso_parser.models.evidence import Clause
from avviso_parser.models.job import Job
from avviso_parser.models.names import name_key
from avviso_parser.models.result import ParseResult


@dataclass(frozen=True)
class Unread:
    """`index` is its place among the result's clauses. One from the notice that publishes K has none."""

    notice: str
    quote: str
    clause: Clause | None = None
    index: int | None = None


def unread_groups(result: ParseResult, job: Job | None) -> dict[str, list[Unread]]:
    """Those that stop the job, those that were accepted, and those that show no sign of mattering."""
    id = result.notice.id
    groups: dict[str, list[Unread]] = {"open": [], "accepted": [], "minor": []}
    # The findings say what stops a job. A clause's own quote may still have the file's markup in it.
    own = [clause_of(id, finding) for finding in result.findings if finding.code == UNREAD]
    places = {name_key(each.quote): index for index, each in enumerate(result.clauses) if each.matters}
    in_order = dict(zip(own, places.values(), strict=True)) if len(own) == len(places) else {}
    for each in [*own, *unread_in(job.coefficient_source if job else None)]:
        # A finding quotes the whole sentence, of which the clause may be a part.
        within = (index for words, index in places.items() if words in name_key(each.quote))
        index = next(within, in_order.get(each)) if each.notice == id else None
        group = "accepted" if job and each in job.inputs.accepted_clauses else "open"
        groups[group].append(Unread(each.notice, each.quote, None if index is None else result.clauses[index], index))
    for index, clause in enumerate(result.clauses):
        if clause.status == "unread" and not clause.matters:
            groups["minor"].append(Unread(id, clause.quote, clause, index))
    return groups
