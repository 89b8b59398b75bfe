"""How prices and lots are to be worked out. A formula is read, never assumed."""

from collections.abc import Iterator
from typing import NamedTuple

from avviso_parser.extract.readings import Context, Reading, aside, read
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.extract.tokens.equations import Equation
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens

# Shapes of equations. Whatever follows a formula must not be a further operation.
DONE = r"(?![*/+-])"
_OVER_K = Pattern(rf"(?>(?P<lot>[NL])(?:\*?1(?:/[KN]|K|N(?==))?|/[KN]|K|\*K1)|1/?K\*(?P<lot>[NL])){DONE}")
_STACKED = Pattern(rf"(?>(?P<lot>[NL])\*K?){DONE}")
_TIMES_K = Pattern(rf"(?>[EP]\*?K|K\*[EP]|E\*N){DONE}")

EQUATIONS = Rule(
    "an equation", "EQUATION",
    it="Eex = Ecum × K", en="Eex = K × Ecum", gives="times_k",
)  # fmt: skip
_THING = "A_PRICE|LOT|A_SIZE"
_OPERATIONS = (
    Rule("multiplied or divided by K",
         "verb:MULTIPLIED|DIVIDED ( ...12-EQUALS|MULTIPLIED|DIVIDED BY )? inverse:( UNITY OVER"
         " | INVERSE OF )? THIS|THAT|SAME|ONE* K|K_EQUATION|IT|VALUE|RATIO",
         it="Il lotto è diviso per il coefficiente", en="The lot is multiplied by the inverse of K", gives="over_k"),
    Rule("the product with K", "verb:PRODUCT ...8-PRODUCT|COMMA|EQUALS BY|WITH|AND K",
         it="Lo strike è il prodotto di quello attuale per K", en="The strike is the product of the old one and K",
         gives="times_k"),
    Rule("by K, said first", "BY K|IT BE? verb:MULTIPLIED|DIVIDED",
         it="Per K sarà moltiplicato il prezzo di chiusura", en="By K is multiplied the closing price",
         gives="times_k"),
    Rule("a sign outside an equation",
         "(<! UNITY UNBRACKET? ) verb:TIMES|OVER|BARE BRACKET? inverse:( UNITY OVER )? K (! UNITY )",
         it="Strike attuale × K", en="Current strike × K", gives="times_k"),
)  # fmt: skip
_UNCHANGED = Rule(
    "left as it is",
    "LOT|A_PRICE ( COMMA? OF|EQUAL|BRACKET NUMBER SHARE? COMMA|UNBRACKET? )? COLON? ( REMAIN OF|AT? (= NUMBER )"
    " | REMAIN|BE? UNCHANGED | AUX? NOT ...2 CHANGE|ADJUSTED | UNDERGO NO CHANGE | REMAIN THAT? OLD )", rank=2,
    it="Il lotto di 500 azioni resta invariato", en="The lot of 500 shares remains unchanged", gives="other",
)  # fmt: skip
_DEFINITION = Rule(
    "what a symbol stands for",
    "( WHERE COLON? )? SYMBOL|FORMULA_SYMBOL EQUALS"
    " ( (! SYMBOL|FORMULA_SYMBOL ) A_PRICE|SHARE_PRICE|EX|CUM|LOT|A_SIZE|SHARE|OF|OLD|NEW|BEFORE|AFTER"
    "|ADJUSTMENT|ADJUSTED | BRACKET LOT UNBRACKET ){1,10}",
    it="Dove Ecum = prezzo di esercizio prima della rettifica", en="Where Pex = price ex rights", gives="",
)  # fmt: skip
_ROWS = {"prices": "price", "lot": "lot"}


class Operation(NamedTuple):
    """What is multiplied or divided by K in prose, and whether it ends up multiplied."""

    thing: str
    multiplied: bool
    found: Found


def lot_token(equation: Equation, ocr: bool) -> tuple[int, bool] | None:
    """For an equation that gives the new lot: which token is the old lot, and whether it is divided by K."""
    if equation.left in ("price", "k"):
        return None
    found = _OVER_K.match(equation.shape)
    if found and (equation.left or "K" in found[0]):
        return found.start("lot"), True
    # With the numerator on the line above, or lost to OCR, "× 1/K" comes out as "× K".
    if (found := _STACKED.match(equation.shape)) and ("1" in equation.above or (ocr and "K" in found[0])):
        return 0, True
    is_formula = (
        equation.left == "lot" and equation.shape[:1] in ("N", "L") and equation.shape[1:2] in ("*", "/", "+", "-")
    )
    return (0, False) if is_formula else None


def _thing(tokens: Tokens, found: Found, since: int) -> str | None:
    """Named between the verb and K, or else last before the verb, or else after."""
    clause = found.clause
    since = max([since, clause.start, *tokens.where("WHILE", clause.start, found.start)])
    things = f"{_THING}|NOT_ADJUSTED_BY_K"
    # In "by K is divided the lot" and "divides by K the lot", what is divided comes after.
    if tokens.is_a(found.start, "BY") or (tokens.is_a(found.start + 1, "BY") and tokens.is_a(found.end, things)):
        since = found.start
    named = tokens.where(things, found.start, found.end)[:1] or tokens.where(things, since, found.start)[-1:]
    if not named and tokens.has("SHARE", since, found.end) and tokens.has("NUMBER", since, found.end):
        return "lot"
    if not (named := named or tokens.where(things, found.end, clause.end)[:1]):
        return _ROWS.get(clause.row or "")
    return "price" if tokens.is_a(named[0], "A_PRICE") else "lot" if tokens.is_a(named[0], _THING) else None


def operations(tokens: Tokens) -> Iterator[Operation]:
    since = 0
    for found in sorted(tokens.find(_OPERATIONS), key=lambda found: found.start):
        if found.start >= since and (thing := _thing(tokens, found, since)):
            yield Operation(
                thing, tokens.is_a(found.at("verb"), "MULTIPLIED|PRODUCT|TIMES|BARE") != found.has("inverse"), found
            )
        since = max(since, found.end)


def formulas(tokens: Tokens, context: Context) -> Iterator[Reading]:
    for found in tokens.find(EQUATIONS):
        equation: Equation = tokens.value(found.start)
        if equation.left == "k":
            continue
        if _TIMES_K.match(equation.shape) and equation.left != "lot":
            yield read("formulas.price", "times_k", found)
        elif equation.left == "price" and len(equation.shape) > 2 and equation.shape[1] in "*/+-":
            yield read("formulas.price", "other", found)
        elif token := lot_token(equation, context.ocr):
            yield read("formulas.lot", "over_k" if token[1] else "other", found)
    for thing, multiplied, found in operations(tokens):
        standard = "times_k" if thing == "price" else "over_k"
        yield read(f"formulas.{thing}", standard if multiplied == (thing == "price") else "other", found, rank=1)
    for found in tokens.find(_UNCHANGED):
        yield read("formulas.lot" if tokens.is_a(found.start, "LOT") else "formulas.price", "other", found, loose=True)
    yield aside(*tokens.find(_DEFINITION))
