"""What a phrase on rounding is about: K, the price or the lot."""

from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens

ROWS = {"method": "k", "prices": "price", "lot": "lot"}
# In tokens: how far above a row of its own its formula may stand.
_ABOVE = 70

_NAMED_AFTER = Rule(
    "so many for a thing", "( BE ANY )? FOR ...2 thing:ROUNDABLE",
    it="Si usano sei decimali per K", en="Six decimals are kept for K",
)  # fmt: skip
_OPERAND = Rule(
    "K only as the factor",
    "(<= TIMES|BARE|OVER|BY|USING|UNITY|DIVIDED THIS|THAT|SAME|ONE? BRACKET? | A_PRICE ...8 WITH"
    " | PRODUCT ...8 AND OF? ) K|K_EQUATION | K (= TIMES|USING|TIME )",
    it="I prezzi, moltiplicati per K, sono arrotondati a quattro decimali",
    en="Prices are multiplied by K and rounded to four decimals",
)  # fmt: skip
_DEFINED = Rule(
    "a price that only explains a symbol",
    "(<= FORMULA_SYMBOL EQUALS|BE|MEANS ...2 ) A_PRICE | (<= SHARE_PRICE ...8-EQUATION|STRIKE|ROUNDED ) PRICE",
    it="K, dove P è il prezzo, è arrotondato a sei decimali",
    en="K, where P is the price, is rounded to six decimals",
)  # fmt: skip
_SAID_OF_K = Rule(
    "it is K that is rounded",
    "(<! A_PRICE ...4 COLON ... ) K COMMA? BRACKET? (! ROUNDING ) WHICH|ITSELF|ROUNDED|CALCULATED|EXPRESSED",
    it="I prezzi sono moltiplicati per K, arrotondato a sei decimali",
    en="Prices are multiplied by K, itself rounded to six decimals",
)  # fmt: skip


def _thing(tokens: Tokens, index: int) -> str:
    return (
        "k"
        if tokens.is_a(index, "K|K_EQUATION")
        else "price"
        if tokens.is_a(index, "A_PRICE|PRICE_EQUATION")
        else "lot"
    )


def is_of_the_result(found: Found) -> bool:
    return found.clause.row == "prices" or not found.tokens.within(_SAID_OF_K, found.clause)


def _from_elsewhere(found: Found) -> set[str]:
    """Where the sentence names nothing: the formula just above, the row, or the sentence before."""
    tokens, clause = found.tokens, found.clause
    previous = tokens.clauses[max(0, clause.number - 1)]
    just_above = tokens.where("K_EQUATION|PRICE_EQUATION", previous.start, previous.end)
    if just_above and not clause.opens_row:
        return {_thing(tokens, just_above[-1])}
    if clause.row in ROWS:
        return {ROWS[clause.row]}
    # A row of its own that says only "Rounding" is about the formula above it.
    above = tokens.where("K_EQUATION|PRICE_EQUATION|LOT_EQUATION", max(0, clause.start - _ABOVE), clause.start)
    if clause.row == "plain" and (above or previous.row in ROWS):
        return {_thing(tokens, above[-1]) if above else ROWS[str(previous.row)]}
    if named := tokens.where("ROUNDABLE", previous.start, previous.end):
        return {_thing(tokens, named[0])}
    return {"k"} if len(above) == 1 and _thing(tokens, above[0]) == "k" and not clause.opens_row else set()


def things_rounded(found: Found, since: int) -> set[str]:
    """One thing, or two where the words allow either."""
    tokens, clause = found.tokens, found.clause
    if after := tokens.at(_NAMED_AFTER, found.end):
        return {_thing(tokens, after.at("thing"))}
    # "It is rounded", straight after a sentence that names K last.
    if (
        tokens.is_a(clause.body, "IT")
        and since <= clause.start
        and not tokens.has("ROUNDABLE", clause.body, found.start)
    ):
        earlier = tokens.where("ROUNDABLE", tokens.clauses[max(0, clause.number - 1)].start, clause.start)
        if earlier and _thing(tokens, earlier[-1]) == "k":
            return {"k"}
    named = tokens.where("ROUNDABLE", max(since, clause.start), found.start)
    before = [index for index in named if not tokens.at(_DEFINED, index)]
    free = [index for index in before if not tokens.at(_OPERAND, index)]
    later = tokens.where("ROUNDABLE", found.end, clause.end)
    if before and before[-1] not in free:
        others = free[-1:] or [index for index in later if _thing(tokens, index) != "lot"][:1]
        if not others and clause.row not in ROWS and (previous := tokens.previous(clause)):
            others = tokens.where("ROUNDABLE", previous.start, previous.end)[-1:]
        return {"k", _thing(tokens, others[0]) if others else ROWS.get(clause.row or "", "k")}
    return {_thing(tokens, (free[-1:] or later)[0])} if free or later else _from_elsewhere(found)
