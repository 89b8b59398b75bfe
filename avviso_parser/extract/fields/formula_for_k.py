"""How K is to be worked out."""

from collections.abc import Iterator

from avviso_parser.extract.fields.formulas import DONE
from avviso_parser.extract.readings import Context, Reading, aside, read
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.extract.tokens.equations import Equation
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Tokens

FIELD = "formulas.k"

_CASH_MERGER = r"1/[N1M](?:/[N1V])?\+[ND?]/[OP]"
_HANDED_OUT = r"P-(?:[N1M](?:/[N1V])?\*)?O(?:-[ND?])?/?P"
_SHAPES = {
    "ex_over_cum": Pattern(rf"X/?P{DONE}"),
    "net_of_ordinary": Pattern(rf"P-[DN]-[DN]/?P-[DN]{DONE}"),
    "from_terms": Pattern(
        rf"(?:P-[DN]/?P|1-[DN]/?P|V/?M|V/?V\+M|V/?M\+V|[N1]/[N1](?:\+[N1])?|{_CASH_MERGER}|{_HANDED_OUT}){DONE}"
    ),
}
_KNOWN_SYMBOLS_ONLY = Pattern(r"(?=.*X)(?=.*P)[XPN1*/+-]+(?:=|$)|M/V(?:=|$)")
_ABOVE = {"pex": "X", "pcum": "P", "v": "V"}

_AN_EQUATION = Rule(
    "K's equation", "K_EQUATION",
    it="K = Pex / Pcum", en="K = Pex Pcum", gives="ex_over_cum",
)  # fmt: skip
_SHARE_PRICE = "SHARE_PRICE|PRICE ( OF SHARE )?"
_IN_WORDS = (
    Rule("only the part above a threshold",
         "( ONLY|UNTIL ...3 )? ( THRESHOLD | PORTION|AMOUNT|DIVIDEND ...7 EXCEEDING )"
         " -SERIES|LOT|STRIKE|EXPIRY|POSITION{0,40}", unless="CONDITION ... EXCEEDING|THRESHOLD", means="threshold",
         rank=-1,
         it="Si rettifica per l'ammontare eccedente il 10% del prezzo",
         en="Only the part in excess of 10% of the price counts", gives="threshold"),
    Rule("the formula is in another notice",
         "FORMULA ...8-EQUALS|EQUATION|COLON IN|TO|FROM|BY|OF|WITH|SEE ...2 NOTICE", means="elsewhere",
         it="Secondo la formula riportata nell'Avviso n. 12", en="By the formula included in Notice no. 12",
         gives="elsewhere"),
    Rule("net of the ordinary dividend", "NET_OF ORDINARY | NET_OF DIVIDEND ORDINARY", means="net_of_ordinary",
         rank=2,
         it="Il prezzo cum è al netto del dividendo ordinario", en="The cum price is net of the ordinary dividend",
         gives="net_of_ordinary"),
    Rule("the price less the dividend, over the price",
         f"K EQUALS BRACKET? {_SHARE_PRICE} DASH ( AMOUNT OF )? EXTRAORDINARY? DIVIDEND EXTRAORDINARY? AMOUNT?"
         f" UNBRACKET? OVER? {_SHARE_PRICE} (! DASH|PLUS|TIMES )", means="from_terms", rank=2,
         it="K = (p. last - importo del dividendo straordinario) / p. last",
         en="K = (last price - extraordinary dividend) / last price", gives="from_terms"),
)  # fmt: skip


def _formula(equation: Equation) -> str | None:
    shape = (_ABOVE.get(equation.above[-1], "") if equation.above else "") + equation.shape
    if known := next((name for name, pattern in _SHAPES.items() if pattern.match(shape)), None):
        return known
    if _KNOWN_SYMBOLS_ONLY.match(shape):
        return "other"
    return "unrecognised" if len(shape.partition("=")[0]) > 2 else None


def formula_for_k(tokens: Tokens, context: Context) -> Iterator[Reading]:
    for found in tokens.find(_AN_EQUATION):
        formula = _formula(tokens.value(found.start))
        # OCR loses subscripts and bars, so a formula that it gives as strange says nothing.
        if context.ocr and formula not in _SHAPES:
            yield aside(found)
        elif formula:
            general = formula in ("from_terms", "unrecognised")
            yield read(FIELD, formula, found, rank=1 + general, loose=general)
    for found in tokens.find(_IN_WORDS):
        yield read(FIELD, found.rule.means, found, loose=found.rule.means == "from_terms")
