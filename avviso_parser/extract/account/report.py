"""The accounts of both halves, as a result's clauses and findings."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from avviso_parser.extract.account.clauses import Account, account
from avviso_parser.extract.account.taken import Known, stands
from avviso_parser.extract.body import Body
from avviso_parser.extract.compare import Settled
from avviso_parser.extract.readings import Reading
from avviso_parser.models.base import LANGUAGE_NAMES, Language
from avviso_parser.models.result import Clause, Finding, error


def standing(body: Body, fields: Mapping[str, Settled], language: Language) -> list[Reading]:
    readings = (reading for by_language in body.readings.values() for reading in by_language.get(language, ()))
    return [reading for reading in readings if reading.by and stands(reading, fields)]


def accounted(body: Body, fields: Mapping[str, Settled], issued: date, routine: Iterable[str]) -> list[tuple[Clause, Account]]:
    """In the order of the document."""
    known, document, clauses = Known(fields, issued), body.document, []
    for language, tokens in body.halves.items():
        for each in account(tokens, standing(body, fields, language), known):
            start, end = body.source(language, each.clause.place)
            clause = Clause(
                status=each.status,
                language=language,
                page=document.page_at(start),
                start=start,
                end=end,
                quote=document.text[start:end],
                reason=each.reason,
                matters=each.matters,
            )
            clauses.append((clause, each))
    return sorted(clauses, key=lambda pair: pair[0].start)


def unread_findings(clauses: list[tuple[Clause, Account]], body: Body) -> Iterator[Finding]:
    for clause, each in clauses:
        if clause.matters:
            words = body.quote(clause.language, each.clause.place)
            yield error("unread_clause", None, f'the {LANGUAGE_NAMES[clause.language]} has a clause that was not read: "{words}"')
