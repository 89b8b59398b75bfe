"""What became of each clause of a notice, as tables."""

from avviso_parser.advice import PAST_AN_UNREAD_CLAUSE
from avviso_parser.cli.terminal import heading, table
from avviso_parser.models.evidence import Clause
from avviso_parser.models.result import ParseResult

PAST_UNREAD = f"An unread clause stops the job; {PAST_AN_UNREAD_CLAUSE}."

_SIGNS = {"read": "+ read", "routine": "- routine", "unread": "? unread", "matters": "!! unread"}
_LEGEND = {
    "read": "Rules took all that it says.",
    "routine": "It is of a known kind that books nothing.",
    "unread": "It was not read, and shows no sign of bearing on what is booked.",
    "matters": "It was not read, and may bear on what is booked. It stops the job.",
}


def _row(clause: Clause, with_reason: bool) -> tuple[str, str, str]:
    reason = f" [{clause.reason}]" if with_reason and clause.reason else ""
    sign = _SIGNS["matters" if clause.matters else clause.status]
    return sign, f"{clause.language} p.{clause.page}", f"{clause.quote}{reason}"


def show_unread(result: ParseResult) -> None:
    unread = [clause for clause in result.clauses if clause.status == "unread"]
    for matters, title in (
        (True, "Not read, and may bear on what is booked (error unread_clause)"),
        (False, "Not read, with no sign of bearing on what is booked"),
    ):
        if rows := [_row(clause, True) for clause in unread if clause.matters == matters]:
            print()
            heading(title)
            table([*rows, *[("note", "", PAST_UNREAD)] * matters], indent="  ")


def show_text(result: ParseResult) -> None:
    if result.clauses:
        print()
        heading("The text, clause by clause")
        table([(_SIGNS[kind], meaning) for kind, meaning in _LEGEND.items()], indent="  ")
        print()
        table((_row(clause, clause.status == "routine") for clause in result.clauses), indent="  ")
