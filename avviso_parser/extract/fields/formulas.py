"""How prices, lots and K are to be worked out. A formula is read, never assumed."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.extract.tokens.equations import Equation

# Whatever follows a formula must not be a further operation.
_DONE = r"(?![*/+-])"
_OVER_K = Pattern(rf"(?>(?P<lot>[NL])(?:\*?1(?:/[KN]|K|N(?==))?|/[KN]|K|\*K1)|1/?K\*(?P<lot>[NL])){_DONE}")
_STACKED = Pattern(rf"(?>(?P<lot>[NL])\*K?){_DONE}")
_TIMES_K = Pattern(rf"(?>[EP]\*?K|K\*[EP]|E\*N){_DONE}")
_CASH_MERGER = r"1/[N1M](?:/[N1V])?\+[ND?]/[OP]"
_HANDED_OUT = r"P-(?:[N1M](?:/[N1V])?\*)?O(?:-[ND?])?/?P"
_K_SHAPES = {
    "ex_over_cum": Pattern(rf"X/?P{_DONE}"),
    "net_of_ordinary": Pattern(rf"P-[DN]-[DN]/?P-[DN]{_DONE}"),
    "from_terms": Pattern(
        rf"(?:P-[DN]/?P|1-[DN]/?P|V/?M|V/?V\+M|V/?M\+V|[N1]/[N1](?:\+[N1])?|{_CASH_MERGER}|{_HANDED_OUT}){_DONE}"
    ),
}
_KNOWN_SYMBOLS_ONLY = Pattern(r"(?=.*X)(?=.*P)[XPN1*/+-]+(?:=|$)|M/V(?:=|$)")
_OPERATION = bilingual(
    it=r"\b(?:(?P<times>moltiplic(?!ator)\w+)|divi(?:s[aeio]|dendo|de|dono|dere)\b)(?P<object>[^\n=]{0,70}?)\bper "
    r"(?P<inverse>1 ?/ ?|l'inverso d\w+ |il reciproco d\w+ )?"
    r"(?:(?:il|lo|tale|detto|questo|stesso|medesimo) )*(?:coefficiente|fattore|k\b|esso)",
    en=r"\b(?:(?P<times>multipl(?:ied|y|ying|ies))|divid(?:ed|ing|es?)\b)(?P<object>[^\n=]{0,70}?)\bby "
    r"(?P<inverse>1 ?/ ?|the (?:inverse|reciprocal) of )?"
    r"(?:(?:the|that|this|same|adjustment) )*(?:coefficient|factor|ratio|k\b|it\b)",
)
_THING = bilingual(
    it=r"(?P<price>\bprezz[oi]|\bstrike|\bbasi\b|chiusure)"
    r"|(?P<lot>\blott[oi]|moltiplicatore|quantitativo|numero d(?:i|elle) (?:azioni|titoli)|dimensione del contratto"
    r"|\d azioni)",
    en=r"(?P<price>\bprices?\b|\bstrikes?\b|\bcloses\b)"
    r"|(?P<lot>\blots?\b|multiplier|quantity|number of (?:underlying )?shares|contract size|\d shares)",
)
# Outside an equation: "strike × K".
_SIGN = Pattern(r"[×/] ?k\b(?<!\b1\)? ?/ ?k)(?! 1\b)")
_NEW_CLAUSE = bilingual(it=r"\bmentre\b|\bper k\b", en=r"\bwh(?:ile|ereas)\b|\bby k\b")
_UNCHANGED = bilingual(
    it=r"\b(?:(?P<lot>lotto)|(?P<price>prezz[oi] di esercizio|strike))\b(?: di [\d.]+(?: azioni)?)?:? "
    r"(?:(?:rest|riman|rimarr)\w+ |e |sono )?(?:invariat|immutat|non (?:\w+ )?(?:cambi|vari|rettificat))",
    en=r"\b(?:(?P<lot>lot(?: size)?|contract size)|(?P<price>(?:strike|exercise) prices?|strikes))\b"
    r"(?: of [\d,]+(?: shares)?)?:? "
    r"(?:(?:will )?(?:remains?|stays?) |is |are )?(?:unchanged|not (?:be )?(?:changed|adjusted))",
)
_ELSEWHERE = bilingual(
    it=r"(?:formula|metodologia|criteri|(?:modalita|metodo) di calcolo)[^\n=:]{0,50}?"
    r"(?:nell'|all'|dall'|nel |dal |con |veda l')(?:\w+ )?(?:avviso|comunicato)",
    en=r"(?:formula|methodology|criteria|method of calculat\w+|calculation method)[^\n=:]{0,50}?\b(?:in|by|of|to|see) "
    r"(?:the |a )?(?:[\w']+ ){0,2}(?:avviso|notice|announcement)",
)
THRESHOLD = bilingual(
    it=r"\bsoglia|(?:parte|quota|importo|porzione|misura)[^\n]{0,40}?(?:ecced|super[ai])|eccedenza",
    en=r"threshold|(?:part|portion|amount|extent)[^\n]{0,40}?(?:exceed|above|excess)|excess over",
)
_NET_OF_ORDINARY = bilingual(it=r"al netto del dividendo ordinario", en=r"net of the ordinary dividend")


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
    return (
        (0, False)
        if equation.left == "lot" and equation.shape[:2] in ("N*", "L*", "N/", "L/", "N+", "L+", "N-", "L-")
        else None
    )


def _k_formula(equation: Equation) -> str | None:
    shape = {"pex": "X", "pcum": "P"}.get(equation.above[-1], "") + equation.shape if equation.above else equation.shape
    if known := next((name for name, pattern in _K_SHAPES.items() if pattern.match(shape)), None):
        return known
    if _KNOWN_SYMBOLS_ONLY.match(shape):
        return "other"
    return "unrecognised" if len(shape.partition("=")[0]) > 2 else None


def _from_equations(equations: list[Equation], ocr: bool) -> Iterator[Reading]:
    for equation in equations:
        shape, place = equation.shape, equation.place
        if equation.left == "k":
            if not ocr and (formula := _k_formula(equation)):
                yield read(
                    "formulas.k",
                    formula,
                    place,
                    rank=1 + (formula in ("from_terms", "unrecognised")),
                    loose=formula in ("from_terms", "unrecognised"),
                )
        elif _TIMES_K.match(shape) and equation.left != "lot":
            yield read("formulas.price", "times_k", place)
        elif equation.left == "price" and len(shape) > 2 and shape[1] in "*/+-":
            yield read("formulas.price", "other", place)
        elif token := lot_token(equation, ocr):
            yield read("formulas.lot", "over_k" if token[1] else "other", place)


def operations(half: Half) -> Iterator[tuple[str, bool, tuple[int, int]]]:
    """In prose: what is multiplied or divided by K, whether it ends up multiplied, and where that is said."""
    thing = _THING[half.language]
    for found, sentence in half.find(_OPERATION):
        clause = _NEW_CLAUSE[half.language].last(half.folded, sentence.start, found.start())
        named = thing.search(found["object"]) or thing.last(
            half.folded, clause.end() if clause else sentence.start, found.start()
        )
        named = named or thing.search(half.folded, found.end(), sentence.place[1])
        if what := named.lastgroup if named else {"prices": "price", "lot": "lot"}.get(sentence.section or ""):
            yield what, bool(found["times"]) != bool(found["inverse"]), found.span()
    for found in _SIGN.finditer(half.folded):
        start = max(half.sentence_at(found.start()).start, found.start() - 60)
        if (named := thing.last(half.folded, start, found.start())) and not any(
            equation.left for equation in half.equations_in(found.start(), found.start() + 1)
        ):
            yield str(named.lastgroup), found[0][0] == "×", (named.start(), found.end())


def formulas(half: Half, context: Context) -> Iterator[Reading]:
    yield from _from_equations(half.equations, context.ocr)
    for what, multiplied, place in operations(half):
        standard = "times_k" if what == "price" else "over_k"
        yield read(f"formulas.{what}", standard if multiplied == (what == "price") else "other", place, rank=1)
    for found, _ in half.find(_UNCHANGED):
        yield read(f"formulas.{found.lastgroup}", "other", found.span(), rank=2, loose=True)
    for found, _ in half.find(THRESHOLD):
        yield read("formulas.k", "threshold", found.span(), rank=-1)
    for found, _ in half.find(_ELSEWHERE):
        yield read("formulas.k", "elsewhere", found.span())
    for found, _ in half.find(_NET_OF_ORDINARY):
        yield read("formulas.k", "net_of_ordinary", found.span(), rank=2)
