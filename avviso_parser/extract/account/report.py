"""The accounts of both halves, as a result's clauses and findings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from avviso_parser.extract.account.clauses import Account, account
from avviso_parser.extract.account.named import named_routine
from avviso_parser.extract.account.taken import Known, Sorted, sort_readings
from avviso_parser.extract.body import Body
from avviso_parser.extract.compare import Settled
from avviso_parser.extract.layout.halves import Sentence
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.tokens.scan import scan
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.extract.vocabulary import Vocabulary
from avviso_parser.models.base import LANGUAGE_NAMES
from avviso_parser.models.evidence import Clause
from avviso_parser.models.result import Finding, error

# How many parts of a sentence are quoted on either side of a clause.
_PARTS = 3


class Entry(NamedTuple):
    """A clause as the result has it, with the account behind it."""

    clause: Clause
    account: Account
    tokens: Tokens


def _accounts(
    body: Body, fields: Mapping[str, Settled], issued: date, vocabulary: Vocabulary
) -> Iterator[tuple[Account, Tokens]]:
    known = Known(fields, issued)
    for language, tokens in body.halves.items():
        readings = (reading for by_language in body.readings.values() for reading in by_language.get(language, ()))
        named = named_routine(vocabulary, language)
        yield from ((each, tokens) for each in account(tokens, sort_readings(readings, fields), known, named))
        # No rule reads a sentence that stops short, since its last word may be half a value.
        if cut_off := tokens.half.cut_off:
            rest = scan(replace(tokens.half, sentences=[Sentence(cut_off, None, True)]), tokens.lexicon)
            yield from ((each, rest) for each in account(rest, Sorted([], [], []), known, named))


def accounted(body: Body, fields: Mapping[str, Settled], issued: date, vocabulary: Vocabulary) -> list[Entry]:
    """In the order of the document."""
    document, entries = body.document, []
    for each, tokens in _accounts(body, fields, issued, vocabulary):
        start, end = body.source(tokens.language, each.clause.place)
        clause = Clause(
            status=each.status,
            language=tokens.language,
            page=document.page_at(start),
            start=start,
            end=end,
            quote=document.text[start:end],
            reason=each.reason,
            matters=each.matters,
        )
        entries.append(Entry(clause, each, tokens))
    return sorted(entries, key=lambda entry: entry.clause.start)


def _whole_sentence(entry: Entry) -> Place:
    """With what a semicolon parts from the clause, without which it often makes no sense."""
    plain, clauses = entry.tokens.half.text.plain, entry.tokens.clauses

    def goes_on(number: int) -> bool:
        start = clauses[number].place[0]
        return plain[start - 2] == ";" and plain[start : start + 2].isalpha() and plain[start].islower()

    first = last = entry.account.clause.number
    while first and first > entry.account.clause.number - _PARTS and goes_on(first):
        first -= 1
    while last + 1 < len(clauses) and last < first + 2 * _PARTS and goes_on(last + 1):
        last += 1
    return clauses[first].place[0], clauses[last].place[1]


def unread_findings(entries: list[Entry], body: Body) -> Iterator[Finding]:
    for entry in entries:
        if entry.clause.matters:
            language, words = entry.clause.language, body.quote(entry.clause.language, _whole_sentence(entry))
            message = f'the {LANGUAGE_NAMES[language]} has a clause that was not read: "{words}"'
            yield error("unread_clause", None, message)
