"""Whether a demerger goes by coefficient or by basket, and what the basket holds."""

from collections.abc import Iterator
from itertools import takewhile

from avviso_parser.extract.fields.underlying import LEAD, spelling
from avviso_parser.extract.readings import Context, Reading, aside, read
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens
from avviso_parser.models.events import BasketPart
from avviso_parser.models.names import name_key

_BY_BASKET = Rule(
    "by basket", "(<! NOT|NO|INSTEAD ...12-COMMA|COLON ) BASKET", event="demerger",
    it="Il sottostante è sostituito da un paniere", en="The underlying is replaced by a basket", gives="basket",
)  # fmt: skip
_BY_COEFFICIENT = Rule(
    "by coefficient", "K|K_EQUATION", event="demerger",
    it="Non si usa un paniere, ma il coefficiente K", en="No basket is formed: the coefficient is used",
    gives="coefficient",
)  # fmt: skip
_NO_BASKET = Rule(
    "the method that is not used", "NOT|NO|INSTEAD -COMMA|COLON{0,12} BASKET ( COMMA? INSTEAD|BUT )?",
    event="demerger",
    it="Si applica K anziché un paniere", en="K is applied rather than a basket", gives="coefficient",
)  # fmt: skip
_AS_BASKETS_DO = Rule(
    "what a basket brings with it",
    "NOT|NO -COMMA|COLON{0,6} K|LOT | BUT | K ...2 NOT | REPLACED|BECOME|DELIVERY|INSTEAD|TOGETHER|MADE_OF",
    event="demerger",
    it="Si consegna un paniere e non si applica alcun coefficiente",
    en="A basket is delivered and no coefficient is applied", gives="basket",
)  # fmt: skip
_PART = Rule(
    "so many shares of a company", f"quantity:DIGITS {LEAD} name:NAME", event="demerger",
    it="Il paniere è composto da 1.000 azioni Alfa e 400 azioni Beta",
    en="The basket consists of 1,000 Alfa shares and 400 Beta shares", gives="basket, 1000 Alfa, 400 Beta",
)  # fmt: skip
_A_RATIO = Rule(
    "a ratio, not a basket", "EACH|PER ( DIGITS | NAME|CLASS? SHARE )", event="demerger",
    it="Nel paniere entrano 2 azioni Beta ogni 5 azioni Alfa",
    en="The basket has 2 Beta shares for every 5 Alfa shares", gives="basket",
)  # fmt: skip
_LIST_ITEMS = 8
_MOST_CLAUSES = 60


def is_by_basket(tokens: Tokens, context: Context) -> bool:
    return context.event == "demerger" and bool(tokens.find(_BY_BASKET))


def _baskets(tokens: Tokens) -> Iterator[Reading]:
    """Two or more quantities of named shares, in the sentence on the basket or in the list that follows it."""
    for clause in list(dict.fromkeys(map(tokens.clause_at, tokens.where("BASKET|DELIVERY|MADE_OF"))))[:_MOST_CLAUSES]:
        following = tokens.clauses[clause.number + 1 : clause.number + 1 + _LIST_ITEMS]
        items = takewhile(lambda item: tokens.half.text.plain[item.place[0]] in "•-*", following)
        end = [clause, *items][-1].end
        found = tokens.find(_PART, clause.start, end)
        # "The lot of 500 Alfa shares becomes 500 Alfa and 100 Beta" names the old shares twice.
        parts = {}
        for each in found:
            quantity, name = tokens.number(each.start, whole=True), spelling(tokens, tokens.value(each.at("name")))
            if quantity and quantity == int(quantity):
                parts[name_key(name)] = BasketPart(quantity=int(quantity), name=name), each.place()
        if len(parts) > 1 and not tokens.find(_A_RATIO, found[0].start, end):
            yield read("event.basket", tuple(p for p, _ in parts.values()), *found, at=[at for _, at in parts.values()])


def demerger_method(tokens: Tokens, context: Context) -> Iterator[Reading]:
    if context.event != "demerger":
        return
    if by_basket := tokens.find(_BY_BASKET):
        yield read("event.method", "basket", *by_basket)
        yield aside(*tokens.find(_AS_BASKETS_DO))
        yield from _baskets(tokens)
    elif by_coefficient := tokens.find(_BY_COEFFICIENT):
        yield read("event.method", "coefficient", by_coefficient[0], *tokens.find(_NO_BASKET))
