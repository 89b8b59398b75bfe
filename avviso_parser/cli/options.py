"""Options that several commands share."""

import getpass
import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from avviso_parser.advice import flag
from avviso_parser.cli.terminal import tell
from avviso_parser.errors import InputError

if TYPE_CHECKING:
    from avviso_parser.archive.archive import Archive
    from avviso_parser.models.dossier import JobChange

Vocabulary = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", envvar="AVVISO_VOCABULARY", help="A TOML file of further labels, words and routine sentences."
    ),
]
Db = Annotated[Path, typer.Option(metavar="FILE", envvar="AVVISO_DB", help="The archive.")]
Id = Annotated[str, typer.Argument(metavar="ID", help="Year and number, as in 2011/455.")]
By = Annotated[str | None, typer.Option(metavar="NAME", help="For the history. Default: your login name.")]

TERMS = {
    "p_cum": ("PRICE", "The share's last cum price."),
    "p_ex": ("PRICE", "Its theoretical ex price."),
    "ratio": ("NEW:OLD", "New shares for old ones."),
    "subscription_price": ("EURO", "The price of a new share."),
    "amount": ("EURO", "The dividend or cash per share, in euro."),
    "ordinary_dividend": ("EURO", "One that goes ex on the same day."),
    "p_other": ("PRICE", "The other company's share price."),
    "ties": ("up|even|down", "Where an exact half goes. Default: up."),
}
INPUTS = {
    "k": ("K", "The published coefficient."),
    **TERMS,
    "last_cum_date": ("DATE", "Where the notice gives no day."),
    "lot": ("LOT", "For rows that have none."),
    "repeat_suffix": ("LETTERS", "For series adjusted before."),
    "standard_formula": ("", "Use it though the notice has another."),
    "set": ("FIELD=VALUE", "Settle a field by hand. Repeatable."),
    "accept_unread": ("", "Let the job run without the clauses that were not read, or take that back."),
}
_TYPES: dict[str, Any] = {"standard_formula": bool | None, "accept_unread": bool | None, "set": list[str] | None}

_REVERSIBLE = {"accept_unread": "--accept-unread/--no-accept-unread"}

Command = Callable[..., None]


def who(by: str | None) -> str:
    try:
        return getpass.getuser() if by is None else by
    except (KeyError, OSError):
        raise InputError("your login name is not known; pass --by NAME") from None


def _tell_of(change: "JobChange") -> None:
    if change.approval_of and not change.differences and change.status == change.old_status:
        tell(f"the approval of job {change.id} by {change.approval_of} is withdrawn", "warning")
    elif change.approval_of:
        state = f"{change.status} ({', '.join(change.errors)})" if change.errors else change.status
        tell(
            f"job {change.id} has changed and is now {state}; its approval by {change.approval_of} is withdrawn",
            "warning",
        )
    if change.alarm:
        tell(f"job {change.id} has changed after it was booked; see `avviso show {change.id}`", "alarm")
    for marker in change.withdrawn:
        tell(f"the exported file of job {change.id} is withdrawn: {marker}", "warning")
    for why in change.not_withdrawn:
        tell(f"the exported file of job {change.id} could not be withdrawn: {why}", "warning")


def open_archive(db: Path, *, create: bool = False, vocabulary: Path | None = None) -> "Archive":
    from avviso_parser.archive.archive import Archive

    return Archive(db, create=create, vocabulary=vocabulary, on_change=_tell_of)


def taking(options: dict[str, tuple[str, str]], *, may_be_empty: bool = False) -> Callable[[Command], Command]:
    """Give a command these options, which it receives together as its argument `inputs`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_inputs(**arguments: Any) -> None:
            inputs = {name: arguments.pop(name) for name in options}
            if empty := [name for name, value in inputs.items() if value == "" and not may_be_empty]:
                raise InputError(f"{flag(empty[0])} is empty")
            command(inputs={name: value for name, value in inputs.items() if value not in (None, [])}, **arguments)

        parameters = [p for p in inspect.signature(command).parameters.values() if p.name != "inputs"]
        for name, (metavar, help) in options.items():
            option = typer.Option(_REVERSIBLE.get(name, flag(name)), metavar=metavar or None, help=help)
            annotation = Annotated[_TYPES.get(name, str | None), option]  # type: ignore[valid-type]
            parameters.append(
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            )
        with_inputs.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_inputs.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_inputs

    return decorate
