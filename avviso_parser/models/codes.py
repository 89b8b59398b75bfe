"""What a series' code shows of its underlying, its kind and its strike."""

import re
from collections.abc import Iterable

# Words that start a code without naming a company.
_NO_ROOT = "CALL|PUT|FUT(?:URES?)?|OPT(?:ION)?|OPZ(?:IONE)?|SERIES?|DIV|OLD|NEW|ROW|COD(?:E|ICE)?"
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
_MARKET = re.compile(r"^(?:BIT|MIL|MTA):|(?:\.MI|\.MIL| IM(?: EQUITY)?)$")
_TICKER = re.compile(r"[A-Z][A-Z0-9]{0,4}")
_OPTION = re.compile(r"[A-Z][A-Z0-9]*?\d[A-X](\d+(?:[.,]\d+)?)(?:W\d)?([A-Z]{0,3})")
_FUTURE = re.compile(r"\d[A-Z][A-Z0-9]*")
INDEX_ROOTS = frozenset(("MIBO", "FIB", "MINI", "MINIFIB", "MICR", "MICRO", "FDIV", "FTMIB", "FTSEMIB"))


def root_pattern(tickers: Iterable[str] = ()) -> re.Pattern[str]:
    """Matches an upper-case code that has a root, which is its last group: FDA in FDA1F2.80, 2FDA1F and FDA JUN21 C3.

    Only a list of tickers can tell that a digit belongs to the root.
    """
    odd = "".join(f"{re.escape(each)}|" for each in sorted(tickers, key=len, reverse=True) if not each.isalpha())
    return re.compile(
        rf"(?:(?:{_NO_ROOT})[ _-]+)?(?!(?:{_NO_ROOT})(?![A-Z])|{_ISIN.pattern}$)"
        rf"(?:\d?({odd}[A-Z]+)(?=\d\d?[A-X])"
        rf"|({odd}[A-Z]{{3,}}|[A-Z]{{2}}(?=.{{4}}))(?=\d|[ ._/-].*\d)"
        rf"|\d([A-Z]{{2,}})$)"
    )


ROOT = root_pattern()


def root_of(code: str, pattern: re.Pattern[str] = ROOT) -> str | None:
    found = pattern.match(code.upper())
    return found[found.lastindex or 0] if found else None


def bare_ticker(text: str) -> str:
    """Without the market that vendors add, as in FDA.MI."""
    return _MARKET.sub("", text.strip().upper())


def is_ticker(text: str) -> bool:
    return (text.isupper() or bare_ticker(text) != text.upper()) and bool(_TICKER.fullmatch(bare_ticker(text)))


def is_isin(text: str) -> bool:
    return bool(_ISIN.fullmatch(text.upper()))


def strike_in(code: str) -> tuple[str, str] | None:
    """The strike and the suffix, where the code is built like an option's: root, year, month letter, strike."""
    found = _OPTION.fullmatch(code.upper())
    return (found[1].replace(",", "."), found[2]) if found else None


def is_future(code: str) -> bool:
    return bool(_FUTURE.fullmatch(code.upper()))
