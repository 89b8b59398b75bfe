"""To how many decimals K and the prices are rounded, and which way the lot is."""

from collections.abc import Iterator

from avviso_parser import limits
from avviso_parser.extract.fields.contract_types import contract_of
from avviso_parser.extract.fields.rounded_thing import is_of_the_result, things_rounded
from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.notice import ContractType

K, PRICE = "rounding.k_decimals", "rounding.price_decimals"
_FIELDS = {"k": K, "price": PRICE}
# No K is rounded to so few decimals.
_TOO_FEW_FOR_K = 4
_TWO_AT_ONCE = "DECIMAL ...4 RESPECTIVELY | RESPECTIVELY ...10 DECIMAL"
_IN_SHORT = "(! ONE ) count:NUMBER|ORDINAL DIGIT? (= $ | COMMA|AND|FOR|UNBRACKET )"

_DECIMALS = (
    Rule("so many decimals", "count:NUMBER|ORDINAL ( BRACKET ORDINAL UNBRACKET )? DECIMAL", unless=_TWO_AT_ONCE,
         it="Il prezzo è arrotondato alla quarta cifra decimale", en="Prices are rounded to four decimals", gives="4"),
    Rule("a decimal place by its name", "(<= ROUNDED|TRUNCATED ...3 ) NEAREST? count:PLACE ( OF EURO )?",
         it="Il prezzo è arrotondato al millesimo di euro", en="Prices are rounded to the nearest thousandth",
         gives="3"),
    Rule("decimals as a label", "DECIMAL ...5-NUMBER|ORDINAL COLON count:NUMBER (= $ | UNBRACKET|COMMA )",
         it="Decimali di K: 6", en="Decimals of K: 6", gives="6"),
    Rule("rounded to so many",
         f"( (<= ROUNDED | A_PRICE ...5 K COMMA ) TO | (<= K COMMA OF_THEM|AUX ) KEEP|AUX ) {_IN_SHORT}",
         means="rounded",
         it="Gli strike sono arrotondati alla quarta", en="Strikes are rounded to four", gives="4"),
    Rule("and so many for another thing",
         "(<= DECIMAL FOR ...4 COMMA|AND ) (! ONE ) count:NUMBER (= FOR ROUNDABLE )", means="rounded",
         it="Sei decimali per K, quattro per i prezzi", en="Six decimals for K and four for the strikes", gives="6, 4"),
    Rule("and another thing to so many", f"(<= DECIMAL ...30 ) TO|WITH|AND|KEEP|AUX {_IN_SHORT}", unless=_TWO_AT_ONCE,
         means="rounded",
         it="K è arrotondato a sei decimali e i prezzi a quattro",
         en="K is rounded to six decimals and prices to four", gives="6, 4"),
)  # fmt: skip
# In a sentence on the lot, the first rule that matches counts.
_LOT_RULES = (
    Rule("to the nearest whole number",
         "( UP|DOWN OR UP|DOWN ...3 )? ( WHOLE NEAREST | NEAREST WHOLE|SHARE ) | UP|DOWN OR UP|DOWN", means="nearest",
         it="Il lotto è arrotondato all'intero più vicino", en="The lot is rounded to the nearest share",
         gives="nearest"),
    Rule("down",
         "( DOWN|TRUNCATED (! ...3 DECIMAL ) ( TO WHOLE LOWER? )? | WHOLE LOWER | LOWER WHOLE | WHOLE DOWN"
         " | ( NO DECIMAL BRACKET )? ONLY? WHOLE_PART | DISREGARDED FRACTION|DECIMAL"
         " | FRACTION|DECIMAL ...3 DISREGARDED )", means="down",
         it="Del lotto si considera la sola parte intera", en="The lot is rounded down", gives="down"),
    Rule("up", "UP (! ...3 DECIMAL ) ( TO WHOLE HIGHER? )? | WHOLE HIGHER|UP | HIGHER|FOLLOWING WHOLE", means="up",
         it="Il lotto è arrotondato all'intero superiore", en="The lot is rounded up", gives="up"),
    Rule("to a whole number", "(<= ROUNDED|TO ONE? ) WHOLE", means="nearest",
         it="Il lotto è arrotondato all'unità", en="The lot is rounded to an integer", gives="nearest"),
)  # fmt: skip
_NOT_TO_THE_NEAREST = Rule(
    "cut off, or rounded one way", "TRUNCATED|DOWN|UP|DISREGARDED | DECIMAL LOWER|HIGHER",
    unless="UP|DOWN OR UP|DOWN",
    it="Il prezzo è troncato alla quarta cifra decimale", en="Prices are rounded down to four decimals",
    gives="other, 4",
)  # fmt: skip


def lot_rule(tokens: Tokens, context: Context) -> Iterator[Reading]:
    done = set()
    for found in (
        tokens.find(_LOT_RULES) if tokens.has("WHOLE|WHOLE_PART|UP|DOWN|TRUNCATED|NEAREST|DISREGARDED") else ()
    ):
        if found.clause not in done and (found.clause.row == "lot" or "lot" in things_rounded(found, 0)):
            done.add(found.clause)
            yield read("rounding.lot_rule", found.rule.means, found)


def _contract(found: Found, since: int) -> ContractType | None:
    """Options have a strike, and futures a closing price."""
    tokens = found.tokens
    start = max(since, found.clause.start)
    strike, closing = (tokens.has(price, start, found.start) for price in ("STRIKE", "CLOSING_PRICE"))
    named = contract_of(tokens, found.at("count"), since)
    return named or (None if strike == closing else "stock_option" if strike else "stock_future")


def _readings(tokens: Tokens) -> Iterator[Reading]:
    clear: set[str] = set()
    open_ones: list[tuple[set[str], int, Found]] = []
    since, things = 0, set[str]()
    for index, found in tokens.claims(_DECIMALS, "count").items():
        if (number := tokens.number(index)) is None or number > limits.DECIMALS or number != int(number):
            continue
        count, start = int(number), max(since, found.clause.start)
        if since <= found.clause.start or tokens.has("ROUNDABLE", since, found.clause.end):
            things = things_rounded(found, start)
        if things == {"k"} and count <= _TOO_FEW_FOR_K and tokens.has("STRIKE|CLOSING_PRICE", start, found.start):
            things = {"k", "price"}
        for way in tokens.find(_NOT_TO_THE_NEAREST, start, min(found.end + 2, found.clause.end))[:1]:
            yield from (read(f"formulas.{thing}", "other", way, rank=-1) for thing in things & set(_FIELDS))
        # "Quoted with two decimals" is weaker than "rounded to four".
        rank = int(not (found.rule.means or tokens.has("ROUNDED", start, found.start)))
        if tokens.has("CASH_MARKET", start, found.start) or (
            rank
            and tokens.has("OLD", max(start, found.start - 3), found.start)
            and tokens.is_a(found.start - 2, "EXPRESSED")
        ):
            yield aside(found)
        elif things == {"lot"} and count:
            yield read("formulas.lot", "other", found, rank=-1)
        elif things in ({"k"}, {"price"}):
            clear |= things
            contract = _contract(found, since) if things == {"price"} else None
            yield read(_FIELDS[min(things)], count, found, rank=rank, contract=contract)
        else:
            open_ones.append((things - {"lot"}, count, found))
        since = found.end
    # "Prices are multiplied by K, rounded to six decimals" is about whichever of the two is not settled elsewhere.
    for things, count, found in open_ones:
        left = things - clear
        if left == {"k"}:
            yield read(K, count, found, rank=2)
        elif left == {"price"} or (left and (count <= _TOO_FEW_FOR_K or is_of_the_result(found))):
            yield read(PRICE, count, found, rank=2, contract=_contract(found, 0))
        elif things == {"k", "price"} and not left:
            yield read(PRICE, count, found, rank=3, contract=_contract(found, 0))
        else:
            for thing in left:
                yield unreadable(
                    _FIELDS[thing], "the words do not say whether K or the price is rounded so", found.place()
                )


def rounding(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """K has more decimals than a price. Where weak cues say otherwise, they have been taken the wrong way round."""
    readings = list(_readings(tokens))
    k, price = (min((r for r in readings if r.field == f), key=lambda r: r.rank, default=None) for f in (K, PRICE))
    if k and price and None not in (k.value, price.value) and k.value < price.value and max(k.rank, price.rank) > 1:
        reason = "the words do not make clear which decimals are K's and which the price's"
        readings += (unreadable(each.field, reason, each.places[0], -1) for each in (k, price))
    yield from readings
