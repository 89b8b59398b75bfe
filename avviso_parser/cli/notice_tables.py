"""Results as tables."""

from collections.abc import Iterable, Iterator

from avviso_parser.cli import terminal
from avviso_parser.models.paths import as_text, flatten
from avviso_parser.models.result import Finding, ParseResult

_NO_VALUE = {
    "per_series": "each series' own",
    "deferred": "deferred",
    "unreadable": "unreadable",
    "conflict": "conflict",
}


def _title(result: ParseResult) -> None:
    terminal.heading(f"{result.notice.id}  {result.notice.kind}  {result.source.name}")


def show_findings(findings: Iterable[Finding]) -> None:
    rows = [(f.severity, str(f)) for f in findings]
    if rows:
        terminal.table(rows, indent="  ")


def show_fields(result: ParseResult) -> None:
    """Fields that the notice does not state are left to `explain`."""
    _title(result)
    rows = (
        (path, as_text(value) or _NO_VALUE.get(result.evidence[path].status))
        for path, value in flatten(result.notice).items()
    )
    terminal.table([(path, text) for path, text in rows if text and path not in ("id", "kind", "number")], indent="  ")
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
    show_findings(result.findings)
    print()
    absent = []
    for path, value in flatten(result.notice).items():
        evidence = result.evidence[path]
        if evidence.status == "not_stated":
            absent.append((path, evidence.reason or ""))
            continue
        how = "" if evidence.status == "stated" else f"  ({evidence.status}: {evidence.reason})"
        terminal.heading(f"{path} = {as_text(value) or 'no value'}{how}")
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


def csv_rows(results: Iterable[ParseResult]) -> Iterator[list[str]]:
    """The same columns for every kind of notice and event."""
    from datetime import date

    from avviso_parser.models.events import EVENT_MODELS
    from avviso_parser.models.notice import AdjustmentNotice

    paths = list(flatten(AdjustmentNotice(id="", number=0, date=date(2000, 1, 1))))
    terms = [f"event.{name}" for model in EVENT_MODELS.values() for name in model.model_fields]
    after = paths.index("event.type")
    columns = list(dict.fromkeys([*paths[:after], *terms, *paths[after:]]))
    yield ["file", *columns, "errors", "warnings"]
    for result in results:
        values = flatten(result.notice)
        codes = (
            " ".join(dict.fromkeys(f.code for f in result.findings if f.severity == s)) for s in ("error", "warning")
        )
        yield [result.source.name, *(as_text(values.get(path)) for path in columns), *codes]
