"""How many new shares for how many old."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.names import name_key

NEW, OLD, KEPT = "event.new_shares", "event.old_shares", "event.kept_shares"

_KIND = "CATEGORY|NEW|OLD|CLASS|NAME|SINGLE|FREE|OWN|FURTHER{0,4}"
# What makes a number a count of shares. A ratio may count rights in their place, as long as a share has one right.
_COUNTED = f"( {_KIND} SHARE|RIGHTS | NEW|OLD|CLASS (! TERM_OF_A_CONTRACT|CONTRACT|ADJUSTMENT|NOTICE ) )"
_NEW = f"( (<! CANCELLED OF? ) new:NUMBER {_COUNTED} (! BE+ CANCELLED ) | (<= OF_THEM BE? GIVEN ) new:NUMBER )"
# After "per", "un" is an article unless shares follow.
_OLD = f"( GROUP OF )? (! ONE (! {_COUNTED} ) ) old:NUMBER"
_ONE_SHARE = f"old:( {_KIND} ( (<= CLASS ) OR CLASS? )? SHARE | OLD )"
_BETWEEN = "COUNT|EACH|WARRANT|BOND|LOT"

_RULES = (
    Rule("a part of the parent and a part of the new company",
         f"EACH {_OLD} ...16-COUNT|EACH kept:NUMBER {_COUNTED} ...4-COUNT AND {_NEW}", means="kept", event="demerger",
         it="Ogni 40 azioni Alfa spettano 11 azioni Alfa e 29 azioni Beta",
         en="For every 40 Alfa shares holders get 11 Alfa shares and 29 Beta shares", gives="29, 40, 11"),
    Rule("both parts first", f"kept:NUMBER {_COUNTED} ...4-COUNT|EACH AND {_NEW} ...6-COUNT|EACH EACH {_OLD}",
         means="kept", event="demerger",
         it="3 azioni Alfa e 2 azioni Beta ogni 5 azioni", en="3 Alfa shares and 2 Beta shares for every 5 shares",
         gives="2, 5, 3"),
    Rule("so many shares become two parts",
         f"{_OLD} {_COUNTED} ...8-COUNT|EACH BECOME|REPLACED|GIVEN ...2-COUNT kept:NUMBER {_COUNTED} ...4-COUNT AND"
         f" {_NEW}", unless="LOT|BASKET|CONTRACT", means="kept", event="demerger",
         it="5 azioni Alfa diventano 3 azioni Alfa e 2 azioni Beta",
         en="5 Alfa shares become 3 Alfa shares and 2 Beta shares", gives="2, 5, 3"),
    Rule("rights, one for each share", f"old:NUMBER RIGHTS COMMA|BRACKET ONE EACH ...-COUNT {_NEW}",
         it="Con 20 diritti, uno per ogni azione, si sottoscrivono 11 azioni",
         en="With 20 rights, one for each share, holders subscribe 11 shares", gives="11, 20"),
    Rule("so many for so many", "(<! NAME ) new:NUMBER EACH old:NUMBER",
         it="Nel rapporto di 4 ogni 11", en="In the ratio of 4 for every 11", gives="4, 11"),
    Rule("so many shares for so many", f"(! ONE|UNITY RIGHTS ) {_NEW} ...18-{_BETWEEN} EACH|AGAINST|FOR|PER {_OLD}",
         it="2 nuove azioni ogni 5 possedute", en="2 new shares for every 5 held", gives="2, 5"),
    Rule("so many for each share",
         f"(! ONE|UNITY RIGHTS ) {_NEW} ...14-{_BETWEEN}|MONEY ( AND|PLUS|NOMINAL|FURTHER ...6-{_BETWEEN} MONEY"
         f" ...4-{_BETWEEN} )? EACH|AGAINST|PER {_ONE_SHARE}",
         it="1,7 azioni Beta e 0,57 euro per ciascuna azione", en="1.7 Beta shares and 0.57 euro per share",
         gives="1.7, 1"),
    Rule("for so many, so many",
         f"( EACH|AGAINST | (<= COLON ) FOR (= NUMBER {_COUNTED} ) ) {_OLD} ...18-COUNT|EACH {_NEW}",
         it="Ogni 10 azioni sono raggruppate in 1 nuova azione", en="For every 10 shares, 1 new share", gives="1, 10"),
    Rule("for each share, so many",
         f"(<! MONEY ANY? ) EACH|AGAINST {_ONE_SHARE} ...16-COUNT|EACH|CONTRACT|LOT {_NEW}",
         it="Ciascuna azione è suddivisa in 5 azioni", en="Each share is divided into 5 shares", gives="5, 1"),
    Rule("so many become so many",
         f"old:NUMBER {_COUNTED} ...12-COUNT|EACH IN|BECOME|REPLACED|GIVEN|SUBSCRIBE ...5-COUNT|EACH {_NEW}",
         unless="LOT|BASKET",
         it="Venti azioni confluiscono in una nuova azione", en="Twenty shares become one new share", gives="1, 20"),
    Rule("so many become a single one", f"old:NUMBER {_COUNTED} ...12-COUNT|EACH IN new:SINGLE {_COUNTED}",
         it="Venti azioni confluiscono in unica azione", en="Twenty shares are merged into a single share",
         gives="1, 20"),
    Rule("so many for so many, in short",
         "(<= RATIO|EVENT ...10 ) new:NUMBER FOR_IN_RATIO old:NUMBER"
         " | new:NUMBER FOR_IN_RATIO old:NUMBER (= ...3 RATIO|EVENT )", rank=1,
         it="Frazionamento 3-for-2", en="A 3-for-2 split", gives="3, 2"),
    Rule("a pair, whose sides the event tells",
         "(<= RATIO|EVENT ...10 ) (<! FROM ) new:NUMBER COLON|TO|FOR old:NUMBER", means="pair", rank=1,
         event="reverse_split",
         it="Raggruppamento nel rapporto 10:1", en="Reverse split in the ratio 10:1", gives="1, 10"),
)  # fmt: skip
_OLD_SIDE_FIRST = Rule(
    "the old shares are named first",
    "(<= GIVEN_UP OWN|TO? ) NUMBER | NUMBER ...6-NEW|EACH OLD ...6-NEW|EACH EACH|AGAINST|FOR ...4 NEW"
    " | NUMBER ...12-NEW|EACH|COUNT BE EXCHANGED FOR NUMBER",
    it="20 azioni esistenti per ogni nuova azione", en="20 existing shares for each new share", gives="1, 20",
)  # fmt: skip
_NEW_SIDE_FIRST = Rule(
    "the new shares replace the old", "NUMBER ...2-OLD NEW ...3-OLD REPLACED OF? NUMBER ...3-NEW OLD",
    it="2 azioni nuove sostituiscono 25 azioni in circolazione", en="2 new shares replace 25 outstanding shares",
    gives="2, 25",
)  # fmt: skip
_NOT_CLEAR = Rule(
    "a ratio with no word on its sides", "RATIO OF|EQUAL|COLON|BE ...5 DIGITS | EACH DIGITS SHARE",
    it="Aumento gratuito nel rapporto di 1:10", en="Bonus issue in the ratio of 1:10", gives="unreadable",
)  # fmt: skip
_SEVERAL_RIGHTS = Rule(
    "several rights to a share", "(! ONE|UNITY ) NUMBER RIGHTS|RIGHTS_ISSUE EACH|PER OLD|CLASS? SHARE (! NEW )",
    it="2 diritti per ogni azione", en="2 rights for each share", gives="unreadable",
)  # fmt: skip
_TO_COME_OUT_EVEN = Rule(
    "a few shares cancelled to come out even",
    "CANCELLED OF? NUMBER CLASS? SHARE ...8 $ | (<! EACH ) NUMBER CLASS? SHARE BE{1,2} CANCELLED",
    unless="CONTRACT|LOT|SERIES", event="reverse_split",
    it="Previo annullamento di 14 azioni", en="After 14 shares are cancelled", gives="",
)  # fmt: skip
# In tokens: figures this soon after the word "lot" are lots.
_AFTER_A_LOT = 8


class Ratio(NamedTuple):
    new: Decimal
    old: Decimal
    kept: Decimal | None
    found: Found


def _count(found: Found, label: str) -> Decimal | None:
    index = found.at(label)
    return found.tokens.number(index) if found.tokens.is_a(index, "NUMBER") else Decimal(1)


def _names_the_parent(found: Found, label: str, underlying: str | None) -> bool:
    tokens = found.tokens
    names = tokens.where("NAME", found.at(label), min(found.at(label) + 5, found.clause.end))
    return bool(names) and tokens.value(names[0]).key == name_key(underlying or "")


def _is_turned_round(found: Found) -> bool:
    new, old = found.at("new"), found.at("old")
    return bool(found.tokens.at(_OLD_SIDE_FIRST if new < old else _NEW_SIDE_FIRST, min(new, old)))


def ratios(tokens: Tokens, event: str | None, underlying: str | None = None) -> Iterator[Ratio]:
    """A number is a side of one ratio only, that of the first rule."""
    used: set[int] = set()
    for found in tokens.find(_RULES) if tokens.has("NUMBER") else ():
        sides = [label for label in ("new", "old", "kept") if found.has(label)]
        counts = {label: count for label in sides if (count := _count(found, label)) is not None}
        if len(counts) < len(sides) or not used.isdisjoint(map(found.at, sides)):
            continue
        if tokens.has("LOT|A_SIZE", max(found.clause.start, found.start - _AFTER_A_LOT), found.end):
            continue
        # "Divided by K, it comes to 400 shares against 1,000."
        if tokens.has("LOT", found.clause.start, found.start) and tokens.has("K", found.clause.start, found.start):
            continue
        new, old, kept = counts["new"], counts["old"], counts.get("kept")
        if kept is not None:
            if event != "demerger" or _names_the_parent(found, "new", underlying) == _names_the_parent(
                found, "kept", underlying
            ):
                continue
            new, kept = (kept, new) if _names_the_parent(found, "new", underlying) else (new, kept)
        elif found.rule.means == "pair":
            if event not in ("split", "reverse_split"):
                continue
            new, old = (new, old) if (new > old) == (event == "split") else (old, new)
        elif _is_turned_round(found):
            new, old = old, new
        used.update(map(found.at, sides))
        yield Ratio(new, old, kept, found)


def ratio(tokens: Tokens, context: Context) -> Iterator[Reading]:
    # A dividend in cash has no ratio; one that stands there belongs to something else, and stays unread.
    if context.event == "extraordinary_dividend":
        return
    for new, old, kept, found in ratios(tokens, context.event, context.underlying):
        yield read(NEW, new, found)
        yield read(OLD, old, found)
        if kept is not None and kept != old:
            yield read(KEPT, kept, found)
    for field in (NEW, OLD):
        for found in tokens.find(_NOT_CLEAR):
            yield unreadable(field, "the ratio does not say which side is new and which old", found.place())
        for found in tokens.find(_SEVERAL_RIGHTS):
            yield unreadable(field, "a share has several rights, so the ratio is not in shares", found.place(), -1)
    if context.event == "reverse_split":
        yield aside(*tokens.find(_TO_COME_OUT_EVEN))
