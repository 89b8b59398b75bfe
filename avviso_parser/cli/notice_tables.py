"""Results as tables."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from avviso_parser.advice import PAST_AN_UNREAD_CLAUSE, UNREAD
from avviso_parser.cli import terminal
from avviso_parser.cli.clause_tables import PAST_UNREAD, show_text, show_unread
from avviso_parser.models.paths import COMMON_FIELD, as_text, flatten
from avviso_parser.models.result import Finding, ParseResult, fields_to_show

if TYPE_CHECKING:
    from avviso_parser.models.dossier import InForce

_NO_VALUE = {
    "per_series": "each series' own",
    "per_contract": "differs by contract type",
    "deferred": "deferred",
    "unreadable": "unreadable",
    "conflict": "conflict",
}
# Fields that came after the first release. They stand last in CSV, so that no column moves.
_LATER_COLUMNS = ("event.kept_shares", *COMMON_FIELD)


def _title(result: ParseResult) -> None:
    terminal.heading(f"{result.notice.id}  {result.notice.kind}  {result.source.name}")


def show_findings(findings: Iterable[Finding]) -> None:
    findings = list(findings)
    rows: list[tuple[str, str]] = [(f.severity, str(f)) for f in findings]
    if any(f.code == UNREAD and not f.message.endswith(PAST_AN_UNREAD_CLAUSE) for f in findings):
        rows.append(("note", PAST_UNREAD))
    if rows:
        terminal.table(rows, indent="  ")


def _follow_up(result: ParseResult) -> Iterator[tuple[str, str]]:
    if follow_up := result.follow_up:
        yield "effect", follow_up.effect
        yield "cites", ", ".join(map(result.notice.id_of, follow_up.references))
        for each in follow_up.statements:
            if each.field or each.was:
                yield f"gives {each.field or ''}", each.value + (f", in place of {each.was}" if each.was else "")


def show_fields(result: ParseResult, in_force: Iterable["InForce"] = ()) -> None:
    """Fields that the notice does not state are left to `explain`."""
    _title(result)
    values = flatten(result.notice)
    rows = {path: as_text(values[path]) or _NO_VALUE.get(e.status) for path, e in fields_to_show(result).items()}
    for each in in_force:
        rows[each.field] = f"{each.value or 'nothing'} ({each.by}; read as {rows.get(each.field) or 'nothing'})"
    shown = [(path, text) for path, text in (*rows.items(), *_follow_up(result)) if text]
    terminal.table([row for row in shown if row[0] not in ("id", "kind", "number")], indent="  ")
    if result.findings:
        print()
        show_findings(result.findings)


def _sources(result: ParseResult, path: str) -> Iterator[tuple[str, str]]:
    for span in result.evidence[path].spans:
        quote = span.quote if len(span.quote) < 300 else span.quote[:300] + "…"
        yield (
            f"{span.language or 'cover'} p.{span.page}".ljust(9),
            f'"{quote}"' + (f" → {span.value}" if span.value else ""),
        )


def show_evidence(result: ParseResult) -> None:
    _title(result)
    show_unread(result)
    others = [finding for finding in result.findings if finding.code != UNREAD]
    if others and any(clause.status == "unread" for clause in result.clauses):
        print()
    show_findings(others)
    print()
    if result.follow_up:
        terminal.table([row for row in _follow_up(result) if row[1]])
        print()
    absent, values = [], flatten(result.notice)
    for path, evidence in fields_to_show(result).items():
        if evidence.status == "not_stated":
            absent.append((path, evidence.reason or ""))
            continue
        how = "" if evidence.status == "stated" else f"  ({evidence.status}: {evidence.reason})"
        terminal.heading(f"{path} = {as_text(values[path]) or 'no value'}{how}")
        if evidence.spans:
            terminal.table(_sources(result, path), indent="    ")
    for title, rows in (
        ("Not stated", absent),
        (
            "Sections that no rule knows",
            [(f"{s.span.language} p.{s.span.page}", s.label) for s in result.unknown_sections],
        ),
    ):
        if rows:
            print()
            terminal.heading(title)
            terminal.table(rows, indent="    ")
    show_text(result)


def csv_rows(results: Iterable[ParseResult]) -> Iterator[list[str]]:
    """The same columns for every kind of notice and event."""
    from datetime import date

    from avviso_parser.models.events import EVENT_MODELS
    from avviso_parser.models.notice import AdjustmentNotice

    paths = list(flatten(AdjustmentNotice(id="", number=0, date=date(2000, 1, 1))))
    terms = [f"event.{name}" for model in EVENT_MODELS.values() for name in model.model_fields]
    after = paths.index("event.type")
    columns = [path for path in dict.fromkeys([*paths[:after], *terms, *paths[after:]]) if path not in _LATER_COLUMNS]
    yield ["file", *columns, "errors", "warnings", *_LATER_COLUMNS]
    for result in results:
        values = flatten(result.notice)
        codes = (
            " ".join(dict.fromkeys(f.code for f in result.findings if f.severity == s)) for s in ("error", "warning")
        )
        first, last = ([as_text(values.get(path)) for path in each] for each in (columns, _LATER_COLUMNS))
        yield [result.source.name, *first, *codes, *last]
