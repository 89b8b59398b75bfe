"""A value of K that the notice states."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.numbers import to_number
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.extract.tokens.equations import Equation
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens

# Once one of these is named, the figure that follows is its own.
_SOMETHING_ELSE = "LOT|PRICE|STRIKE|CLOSING_PRICE|SHARE_PRICE|SYMBOL|WHERE|EQUALS|EQUATION|IF|NUMBER_OF"
_VALUE = "BRACKET? k:DIGITS (! DECIMAL|DIGIT|PERCENT|OVER|TIMES|PLUS|SHARE|NEW|FOR|EACH|TO|MILLION | COLON DIGITS )"

_IN_AN_EQUATION = Rule(
    "the result of K's equation", "K_EQUATION ( COMMA? BRACKET? THAT_IS COMMA? k:DIGITS (! DECIMAL ) )?",
    it="K = 10/9, ossia 1,111111", en="K = 10 / 9 = 1.111111", gives="1.111111",
)  # fmt: skip
_STATED = (
    Rule("K is so much",
         f"(<! TIMES|OVER | PRODUCT OF ) (<! DECIMAL|ROUNDED|PRECISION ...3-COMMA ) K ( ...40-{_SOMETHING_ELSE} (<!"
         " DIVIDEND|DECIMAL ) ( EQUAL|BE|COLON THEREFORE? | VALUE OF? | SET IN|TO|AT|AS | RESULT ...2-NUMBER )"
         f" | OF|UNBRACKET | (! DIGITS PLAIN|UNKNOWN|MEANS|REPRESENT ) ) {_VALUE}",
         it="Il coefficiente, arrotondato, è pari a 0,923516", en="The coefficient has been set at 0.923516",
         gives="0.923516"),
    Rule("K, which is this by that, is so much", f"K COMMA ...24-COMMA|LOT|A_PRICE|DIGITS COMMA BE? EQUAL {_VALUE}",
         it="Il coefficiente, dato dal numero delle vecchie azioni sulle nuove, è pari a 20",
         en="The coefficient, the number of old shares over the new, is equal to 20", gives="20"),
    Rule("K is set, with an aside or a fraction between",
         "K ...12-LOT|A_PRICE|EQUATION SET ( COMMA ...6-COMMA COMMA )? IN|TO|AT|AS ( DIGITS OVER DIGITS EQUALS )?"
         " k:FIGURE (= $ | COMMA|BRACKET )",
         it="Il coefficiente è fissato in 5/8 = 0,625", en="The coefficient is set at 5/8 = 0.625", gives="0.625"),
    Rule("a fraction, and what it comes to",
         "( K_EQUATION | K BE|EQUAL|COLON{1,2} DIGITS OVER|DIVIDED BY? DIGITS ) ...10-DIGITS|LOT|A_PRICE|EQUATION"
         " ( COMES_TO|BE|EQUAL|THAT_IS|RESULT|BECOME OF|IN? | DECIMAL COMMA TO ) k:FIGURE (= $"
         " | COMMA|UNBRACKET|BRACKET )",
         it="K è 4/7, che arrotondato dà 0,571429", en="K = 4/7, which rounded gives 0.571429", gives="0.571429"),
    Rule("K, a fraction and its value", "K ...2-LOT|A_PRICE NUMBER OVER NUMBER EQUALS k:FIGURE",
         it="Coefficiente K 10/11 = 0,909091", en="K ratio 10 / 11 = 0.909091", gives="0.909091"),
    Rule("they set K at so much", "SET ( IN|AT k:FIGURE K | K TO|AT|IN k:FIGURE (= $ | COMMA ) )",
         it="Borsa Italiana ha stabilito in 0,8625 il fattore K", en="The ratio fixes K at 0.8625", gives="0.8625"),
    Rule("K is worked out, and comes to so much",
         "K ...30-LOT|STRIKE|CLOSING_PRICE CALCULATED ...12-LOT|K AND BE|RESULT? EQUAL k:FIGURE $",
         it="Il coefficiente è stato calcolato sul prezzo di 12 euro ed è pari a 0,95",
         en="The coefficient was calculated on a price of 12 euro and equals 0.95", gives="0.95"),
    Rule("it is so much", f"^ IT ...20-{_SOMETHING_ELSE} EQUAL {_VALUE}", rank=1, unless="^ -RATIO|ROUNDED{0,250} $",
         it="Esso è dato dal rapporto tra le azioni, ed è pari a 0,2",
         en="It is the ratio of the shares, and equals 0.2", gives="0.2"),
    Rule("rounded, it is so much",
         "(<! LOT|A_PRICE ...20 ) WHICH COMMA? ROUNDED ...4 DECIMAL COMMA? BE|RESULT? EQUAL k:FIGURE $",
         rows=("method",), rank=1,
         it="Modalità di rettifica: il rapporto, che arrotondato a sei decimali è pari a 0,909091",
         en="Adjustment method: the ratio, which rounded to six decimals is equal to 0.909091", gives="0.909091"),
    Rule("K should read so much", "K ...12-LOT|A_PRICE READ_AS EQUAL|AS? k:FIGURE",
         it="Il coefficiente pubblicato ieri deve leggersi 0,821345", en="The coefficient should read 0.821345",
         gives="0.821345"),
    Rule("K, and the fraction that it is", "K ...3 EQUAL|BE k:FIGURE COMMA? THAT_IS DIGITS OVER|DIVIDED BY? DIGITS",
         it="K è pari a 0,8, cioè 4 diviso 5", en="K equals 0.8, that is 4 divided by 5", gives="0.8"),
    Rule("a formula in words, with its result",
         "K ( BRACKET ...4 UNBRACKET )? EQUALS ...20-EQUALS|WHERE|EQUATION|NUMBER EQUALS k:DIGITS",
         it="K = azioni prima / azioni dopo = 10", en="K = shares before / shares after = 10", gives="10"),
)  # fmt: skip
_AFTER_WORDS = Rule(
    "a formula in words, then in figures", "K EQUALS ...20-EQUALS|WHERE|EQUATION|NUMBER rest:EQUATION",
    it="K = azioni prima / azioni dopo = 1/4 = 0,25", en="K = shares before / shares after = 1/4 = 0.25",
    gives="0.25",
)  # fmt: skip
_SIX_DECIMALS = Rule(
    "the only figure with six decimals", "k:DIGITS", rank=2, kind="coefficient",
    it="Futures su azioni Alfa 0,757143", en="Futures on Alfa shares 0.757143", gives="0.757143",
)  # fmt: skip
_BESIDE_K = Rule(
    "a figure with six decimals beside K", "(<= K ...24-LOT|A_PRICE ) k:FIGURE (! TIMES|OVER )", rank=2,
    unless="IF|EXAMPLE|CASH_MARKET|NEGATION|INSTEAD|MISPRINT|PAST", event="bonus_issue",
    it="Il coefficiente è di quattro quinti (0,800000)", en="The factor is four fifths (0.800000)", gives="0.800000",
)  # fmt: skip
# Their ratio gives K, and so checks a value that was only found beside it.
_BY_THE_RATIO = ("bonus_issue", "split", "reverse_split", "conversion", "merger")
_FRACTIONAL = Pattern(r"\d{1,3}[.,]\d{6}$")
_WITH_RESULT = Pattern(r"(?:^(?=.(?![PXVMD]))|=)(?P<k>[N1])(?![*/+=N1-])")


def _result(equation: Equation, text: str) -> Place | None:
    if found := _WITH_RESULT.last(equation.shape):
        return equation.tokens[found.start("k")]
    # The denominator of a stacked fraction lands behind the result: "K = 1 = 1,086957 0,92".
    if equation.shape.endswith("=NN") and not text[slice(*equation.tokens[-2])].isdigit():
        return equation.tokens[-2]
    return None


def _readings(tokens: Tokens, stated: list[tuple[Found, Place]]) -> Iterator[Reading]:
    for found, place in stated:
        if (k := to_number(tokens.half.text.folded[slice(*place)], tokens.language)) is not None:
            yield read("k", k, found, at=place)


def coefficient(tokens: Tokens, context: Context) -> Iterator[Reading]:
    text = tokens.half.text.folded
    stated = [(found, found.place("k")) for found in tokens.find(_STATED)]
    for found in tokens.find((_IN_AN_EQUATION, _AFTER_WORDS)):
        equation = tokens.value(found.at("rest") if found.has("rest") else found.start)
        if place := _result(equation, text) or (found.place("k") if found.has("k") else None):
            stated.append((found, place))
    return _readings(tokens, stated)


def coefficient_by_its_look(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """Little else in a notice has six decimals."""
    rules = [_SIX_DECIMALS] if context.kind == "coefficient" else [_BESIDE_K] * (context.event in _BY_THE_RATIO)
    figures = (found for found in tokens.find(rules) if _FRACTIONAL.match(tokens.written(found.start)))
    return _readings(tokens, [(found, found.place()) for found in figures])
