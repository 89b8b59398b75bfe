"""Which figures of a later notice are the old ones, and which take their place."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.models.paths import as_text

_KINDS = ("DATE", "SUM", "LETTER", "COUNT|UNITY|ORDINAL")
VALUE = "DATE|SUM|LETTER|COUNT|UNITY|ORDINAL"
_LONGEST_MONTH = 31
_GAP = f"-{VALUE}|NOTICE"
_NO_CITATION = "(<! NOTICE ...4 ) (! MARKED (<= NOTICE ...8 ) )"
_VERB = "POSTPONED|BROUGHT_FORWARD|MOVES|CHANGE|REDUCED|READ_AS|REDONE|ADJUSTED"

_RULES = (
    Rule("instead of one, read another",
         f"INSTEAD|FOR|WHERE|EACH ...5{_GAP} old:{VALUE} ...8{_GAP} READ_AS ...6{_GAP} new:{VALUE}",
         it='Anziché "ogni 8 possedute" leggasi "ogni 6 possedute"', en='For "every 8 held" read "every 6 held"'),
    Rule("one was misprinted for another",
         f"MISPRINT ...10{_GAP}|READ_AS old:{VALUE} ...8{_GAP} INSTEAD ...8{_GAP} new:{VALUE}",
         it="Per errore è stato indicato un lotto di 2.500 azioni in luogo di 5.000",
         en="The lot was wrongly given as 2,500 shares instead of 5,000"),
    Rule("one instead of another", f"new:{VALUE} ...8{_GAP} ( INSTEAD | AND|COMMA NOT ) ...8{_GAP} old:{VALUE}",
         it="Il prezzo è 2,14 euro anziché 2,41 euro", en="The lot is 250 shares, not 500"),
    Rule("from one to another",
         f"{_VERB} ...12{_GAP} FROM ...5{_GAP} old:{VALUE} ...3{_GAP} TO ...5{_GAP} new:{VALUE}",
         it="È rinviato dal 12 marzo 2021 al 19 marzo 2021", en="It is moved from 12 March 2021 to 19 March 2021"),
    Rule("planned for one day, and moved to another",
         f"SET|ANNOUNCED|DESCRIBED FOR|TO|ON|AT ...5{_GAP} old:DATE ...10{_GAP} {_VERB} TO|UNTIL ...5{_GAP} new:DATE",
         it="L'intervento, previsto per il 12 marzo 2021, è rinviato al 19 marzo 2021",
         en="The adjustment, scheduled for 12 March 2021, is postponed to 19 March 2021"),
    Rule("one, which was another",
         f"new:{VALUE} ...10{_GAP} BRACKET WAS|OLD|ALREADY COLON|WEEKDAY{{0,2}} old:{VALUE}",
         it="Data di efficacia: 22 marzo 2021 (era: 15 marzo 2021)",
         en="Effective date: 22 March 2021 (was: 15 March 2021)"),
    Rule("the old one alone",
         f"INSTEAD|MISPRINT|WRITTEN ...8{_GAP} {_NO_CITATION} old:{VALUE}"
         f" | ^ ...2 PUBLISHED|FOR COLON? old:{VALUE}"
         f" | SET FOR|TO|ON|AT ...5{_GAP} old:DATE (= ...12 POSTPONED|BROUGHT_FORWARD|CANCELLED|NOT )"
         f" | OLD|ALREADY SET|ANNOUNCED ...8{_GAP} old:DATE",
         it="Valore pubblicato: 5.000", en="It was wrongly given as 5,000"),
    Rule("the new one alone", f"READ_AS ( COLON ...6{_GAP} | BE|OF{{0,2}} ) new:{VALUE}",
         it="Valore esatto: 2.500", en="Should be: 2,500"),
)  # fmt: skip


_NOT_THIS = Rule(
    "not this, but that", "NOT NUMBER|MONEY ...12 BUT|INSTEAD (= NUMBER|MONEY )",
    it="Il rapporto è non 1 azione ogni 10 ma 1 ogni 20", en="The ratio is not 1 for every 10 but 1 for every 20",
)  # fmt: skip


class Replacement(NamedTuple):
    """Tokens, by their index."""

    old: int
    new: int


def _plain_value(tokens: Tokens, index: int, issued: date) -> str:
    """As `--set` takes it. Empty where the words give no value."""
    if tokens.is_a(index, "DATE"):
        return as_text(tokens.value(index).resolve(issued))
    if tokens.is_a(index, "SUM"):
        return as_text(tokens.value(index))
    if tokens.is_a(index, "LETTER"):
        return tokens.written(index).strip("\"' ").upper()
    return as_text(tokens.number(index))


def value_of(tokens: Tokens, index: int, issued: date, like: int | None = None) -> str:
    """In "from 23 to 9 May", the bare figure is a day `like` the other."""
    value = _plain_value(tokens, index, issued)
    if like is None or not tokens.is_a(like, "DATE") or tokens.is_a(index, "DATE"):
        return value
    day = _plain_value(tokens, like, issued)
    return f"{day[:8]}{value:0>2}" if day and value.isdecimal() and 0 < int(value) <= _LONGEST_MONTH else ""


def _are_alike(tokens: Tokens, old: int, new: int) -> bool:
    """The old figure may go without its month or its currency."""
    is_short = tokens.is_a(old, "DIGITS|ORDINAL") and tokens.is_a(new, "DATE|SUM")
    return is_short or any(tokens.is_a(old, kind) and tokens.is_a(new, kind) for kind in _KINDS)


def _sides(tokens: Tokens) -> Iterator[tuple[int | None, int | None]]:
    used: set[int] = set()
    for found in tokens.find(_RULES):
        old, new = (found.at(side) if found.has(side) else None for side in ("old", "new"))
        sides = {side for side in (old, new) if side is not None}
        if used.isdisjoint(sides) and (old is None or new is None or _are_alike(tokens, old, new)):
            used |= sides
            yield old, new


def replacements(tokens: Tokens) -> tuple[list[Replacement], set[int]]:
    """The pairs, and all the old figures. A lone old one and a lone new one of the same kind are a pair."""
    sides = list(_sides(tokens))
    pairs = [Replacement(old, new) for old, new in sides if old is not None and new is not None]
    for kind in _KINDS:
        olds = [old for old, new in sides if new is None and old is not None and tokens.is_a(old, kind)]
        news = [new for old, new in sides if old is None and new is not None and tokens.is_a(new, kind)]
        if len(olds) == len(news) == 1:
            pairs.append(Replacement(olds[0], news[0]))
    denied = (
        index for found in tokens.find(_NOT_THIS) for index in tokens.where("NUMBER|MONEY", found.start, found.end)
    )
    return pairs, {old for old, _ in sides if old is not None}.union(denied)


def without(tokens: Tokens, hidden: set[int]) -> Tokens:
    """With these tokens as plain words, so that no rule takes them for a value. "Put off to" a day is "set for" it."""
    plain, set_for = tokens.lexicon.code(("PLAIN",)), tokens.lexicon.code(("SET",))
    put_off = tokens.where("POSTPONED|BROUGHT_FORWARD")
    return tokens.recoded(dict.fromkeys(hidden, plain) | dict.fromkeys(put_off, set_for))
