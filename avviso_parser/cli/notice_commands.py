"""parse, validate, explain and schema."""

import json
import sys
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from avviso_parser.cli.files import content, destination
from avviso_parser.cli.options import Vocabulary
from avviso_parser.cli.terminal import complain, heading
from avviso_parser.errors import InputError, ReadError
from avviso_parser.system.folders import files_in

if TYPE_CHECKING:
    from avviso_parser.models.result import ParseResult

app = typer.Typer()

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, folders, or - for standard input.")]


class Format(StrEnum):
    table = "table"
    json = "json"
    jsonl = "jsonl"
    csv = "csv"


class Schema(StrEnum):
    result = "result"
    job = "job"


class _Batch:
    """The results of some files. One bad file does not stop the others, and the worst outcome is the exit code."""

    def __init__(self, paths: list[Path], vocabulary: Path | None, *, strict: bool = False) -> None:
        from avviso_parser.extract.vocabulary import load_vocabulary

        self._paths, self._vocabulary, self._strict = paths, load_vocabulary(vocabulary), strict
        self.exit_code = 0

    def __iter__(self) -> Iterator["ParseResult"]:
        from avviso_parser.parsing import parse_bytes

        path = None
        for path in files_in(self._paths):
            try:
                results = parse_bytes(*content(path), self._vocabulary)
            except ReadError as problem:
                complain(problem)
                self.exit_code = 2
                continue
            for result in results:
                if any(self._strict or finding.severity == "error" for finding in result.findings):
                    self.exit_code = max(self.exit_code, 1)
                yield result
        if path is None:
            complain(f"no files in {', '.join(map(str, self._paths))}")
            self.exit_code = 2


@app.command()
def parse(
    files: Files,
    format: Annotated[Format, typer.Option(help="json is always an array.")] = Format.table,
    vocabulary: Vocabulary = None,
) -> None:
    """Print the fields of each notice.

    \b
    Example:
      avviso parse notice.pdf --format json
    """
    from avviso_parser.cli.notice_tables import csv_rows, show_fields

    batch = _Batch(files, vocabulary)
    if format == "json":
        print(json.dumps([result.model_dump(mode="json") for result in batch], indent=2, ensure_ascii=False))
    elif format == "csv":
        from avviso_parser.series.csv_file import write_csv
        from avviso_parser.series.sheet import Dialect

        write_csv(csv_rows(batch), sys.stdout.buffer, Dialect())
    else:
        for count, result in enumerate(batch):
            if format == "jsonl":
                print(result.model_dump_json())
            else:
                print(end="\n" * bool(count))
                show_fields(result)
    raise typer.Exit(batch.exit_code)


@app.command()
def validate(
    files: Files,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    vocabulary: Vocabulary = None,
) -> None:
    """Print only what the checks found.

    \b
    Example:
      avviso validate inbox/ --strict
    """
    from avviso_parser.cli.notice_tables import show_findings

    batch = _Batch(files, vocabulary, strict=strict)
    for result in batch:
        heading(f"{result.notice.id}  {result.source.name}{'' if result.findings else '  no findings'}")
        show_findings(result.findings)
    raise typer.Exit(batch.exit_code)


@app.command()
def explain(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A notice, or - for standard input.")],
    html: Annotated[Path | None, typer.Option(metavar="OUT", help="Write one self-contained page instead.")] = None,
    tokens: Annotated[
        str | None,
        typer.Option(
            metavar="WORDS",
            help='Show instead the tokens and rules of the clauses with these words, or of those "unread".',
        ),
    ] = None,
    vocabulary: Vocabulary = None,
) -> None:
    """Show what was not read, the words behind each field, and what became of each clause.

    \b
    Example:
      avviso explain notice.pdf --html review.html
    """
    from avviso_parser.cli.notice_tables import show_evidence
    from avviso_parser.extract.vocabulary import load_vocabulary
    from avviso_parser.models.result import errors_in
    from avviso_parser.parsing import entries_of, parse_bytes

    data, name = content(file)
    loaded = load_vocabulary(vocabulary)
    results = parse_bytes(data, name, loaded)
    if tokens is not None:
        from avviso_parser.cli.token_tables import show_tokens

        if html:
            raise InputError("--tokens prints to the terminal, so it does not go with --html")
        show_tokens([entry for result in results for entry in entries_of(result, data, loaded)], tokens)
    elif html is None:
        for result in results:
            show_evidence(result)
    elif len(results) > 1:
        raise InputError(f"{name}: holds {len(results)} notices, and a page shows one; split the file")
    else:
        from avviso_parser.review.page import standalone_page

        with destination(html, [file, vocabulary]) as stream:
            stream.write(standalone_page(results[0], data).encode())
    raise typer.Exit(int(any(errors_in(result.findings) for result in results)))


@app.command()
def schema(of: Annotated[Schema, typer.Argument(metavar="[result|job]")] = Schema.result) -> None:
    """Print the JSON Schema of a result or a job.

    \b
    Example:
      avviso schema job
    """
    from avviso_parser.models.job import Job
    from avviso_parser.models.result import ParseResult

    print(json.dumps((Job if of == "job" else ParseResult).model_json_schema(mode="serialization"), indent=2))
