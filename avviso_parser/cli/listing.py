"""What the commands that list things share: days as filters, and rows in the formats for programs."""

import json
import sys
from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from avviso_parser.cli.notice_commands import Format
from avviso_parser.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel


def day_of(flag: str, text: str | None) -> date | None:
    from avviso_parser.jobs.inputs import typed_day

    try:
        return typed_day(text) if text else None
    except ValueError as problem:
        raise InputError(f'{flag} "{text}": {problem}') from None


def print_rows(rows: Sequence["BaseModel"], columns: Sequence[str], format: Format) -> None:
    from avviso_parser.models.paths import as_text
    from avviso_parser.series.csv_file import write_csv
    from avviso_parser.series.sheet import Dialect

    if format == "json":
        print(json.dumps([row.model_dump(mode="json") for row in rows], indent=2, ensure_ascii=False))
    elif format == "jsonl":
        for row in rows:
            print(row.model_dump_json())
    else:
        write_csv(
            [
                columns,
                *(
                    [
                        as_text(tuple(f"{k} r{v}" for k, v in value.items()) if isinstance(value, dict) else value)
                        for _, value in row
                    ]
                    for row in rows
                ),
            ],
            sys.stdout.buffer,
            Dialect(),
        )
