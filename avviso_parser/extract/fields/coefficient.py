"""A value of K that the notice states."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.extract.tokens.equations import Equation
from avviso_parser.extract.tokens.numbers import DIGITS, to_number

_NAMED = bilingual(it=r"coefficiente|fattore|(?<![×*/] ?)\bk\b", en=r"coefficient|factor|(?<![×*/] ?)\bk\b")
_NOT_K = (
    r"(?! ?(?:[°^%/×*:+-]|a\b|st|nd|rd|th|euro?\b|€|cifr|decimal|azion|shares?|nuov|new|digit|place|per\b|for\b|ogni))"
)
_IS = bilingual(
    it=rf"(?:pari ad?|uguale ad?|(?<!\d )\be'?|\bsara|risulta(?: \w+){{0,2}}|vale|ammonta a"
    rf"|(?:fissat|determinat|stabilit)o (?:in|a)|valore(?: di)?|misura di|\bk\)?(?: di)?|:) \(?"
    rf"(?P<k>{DIGITS}){_NOT_K}",
    en=rf"(?:equal to|equals|being|works out at|comes to|\bis|will be|amounts to"
    rf"|(?:set|fixed|determined|calculated|stands) (?:at|as)|value(?: of)?|(?:\bk\)?|coefficient|factor)(?: of)?"
    rf"|:) \(?(?P<k>{DIGITS}){_NOT_K}",
)
# Once one of these is named, the figure that follows is its own.
_SOMETHING_ELSE = bilingual(
    it=r"\blott[oi]|\bprezz|\bp(?:ex|cum)\b|dividendo (?:e|pari)|numero di|\bdove\b|decimali ?:|=|\b(?:se|qualora)\b",
    en=r"\blots?\b|\bprice|\bp(?:ex|cum)\b|dividend (?:is|of)|number of|\bwhere\b|decimals ?:|contract size|=|\bif\b",
)
_DECIMALS_OF = Pattern(r"(?r)(?:decimal[is]|arrotondamento|rounding|precision)[a-z ]{1,25}")
_IN_WORDS = Pattern(r"(?:(?!dove|where)[a-z '/()]){12,200}=")
_THAT_IS = Pattern(rf",? \(?(?:ossia|ovvero|cioe|vale a dire|that is|i\.e\.|namely),? (?P<k>\d+[.,]\d+)(?!\d){_NOT_K}")
_FRACTIONAL = Pattern(r"(?<![\w.,])\d{1,3}[.,]\d{6}(?![\d.,]\d|\d| ?(?:euro?|€))")
_WITH_RESULT = Pattern(r"(?:^(?=.(?![PXVMD]))|=)(?P<k>[N1])(?![*/+=N1-])")


def _in_equation(half: Half, equation: Equation) -> Place | None:
    if found := _WITH_RESULT.last(equation.shape):
        return equation.tokens[found.start("k")]
    # The denominator of a stacked fraction lands behind the result: "K = 1 = 1,086957 0,92".
    if equation.shape.endswith("=NN") and not half.folded[slice(*equation.tokens[-2])].isdigit():
        return equation.tokens[-2]
    if result := _THAT_IS.match(half.folded, equation.place[1]):
        return result.span("k")
    # A formula in words: "K = shares before / shares after = 10".
    if not equation.shape and (words := _IN_WORDS.match(half.folded, equation.place[1])):
        rest = next((e for e in half.equations_in(words.end(), words.end() + 1) if e.shape), None)
        return _in_equation(half, rest) if rest else None
    return None


def _in_prose(half: Half) -> Iterator[Place]:
    for named, sentence in half.find(_NAMED):
        found = _IS[half.language].search(half.undated, named.start(), min(sentence.place[1], named.end() + 220))
        if not found or _DECIMALS_OF.match(half.folded, sentence.start, named.start()):
            continue
        if not _SOMETHING_ELSE[half.language].search(half.folded, named.end(), found.start("k")):
            yield found.span("k")


def coefficient(half: Half, context: Context) -> Iterator[Reading]:
    stated = [_in_equation(half, equation) for equation in half.equations if equation.left == "k"]
    ranked = [(0, place) for place in {*filter(None, stated), *_in_prose(half)}]
    if context.kind == "coefficient":
        # Nothing else in such a notice has six decimals.
        ranked += [(2, found.span()) for found in _FRACTIONAL.finditer(half.undated)]
    for rank, place in sorted(ranked):
        if (k := to_number(half.folded[slice(*place)], half.language)) is not None:
            yield read("k", k, place, rank=rank)
