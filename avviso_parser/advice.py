"""Advice in messages, which every layer gives and each front puts in its own terms.

A message names an input or an action in backticks, as the library and the API call it: `p_cum`, `set base_lot=500`,
`accept 2021/7412`. The terminal turns those into flags and commands, and the pages into their own labels.
"""

import re

UNREAD = "unread_clause"
PAST_AN_UNREAD_CLAUSE = (
    "pass `accept_unread` only if it changes nothing that is booked, or you will book its effect by hand"
)

_INPUTS = (
    *("k", "p_cum", "p_ex", "p_other", "ratio", "subscription_price", "amount", "ordinary_dividend", "last_cum_date"),
    *("lot", "repeat_suffix", "ties", "standard_formula", "set", "accept_unread"),
    *("decimal", "sheet", "columns", "instruments", "held_only", "edition"),
)
_ACTIONS = ("accept", "dismiss", "supply", "show", "ingest", "job")
_FLAGS = {"columns": "--column"}
NAMED = re.compile(rf"`(?:(?P<input>{'|'.join(_INPUTS)})|(?P<action>{'|'.join(_ACTIONS)}))(?P<rest> [^`\n]*)?`")


def named(name: str, value: str = "") -> str:
    return f"`{name} {value}`" if value else f"`{name}`"


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'s' * (number != 1)}"


def flag(name: str) -> str:
    return _FLAGS.get(name, "--" + name.replace("_", "-"))


def _as_typed(found: re.Match[str]) -> str:
    rest = found["rest"] or ""
    if found["input"]:
        return flag(found["input"]) + rest
    return f"`avviso {found['action']}{re.sub(r'(?<= )([a-z_]+)=', lambda given: flag(given[1]) + ' ', rest)}`"


def as_typed(message: str) -> str:
    """For the terminal."""
    return NAMED.sub(_as_typed, message)
