"""To how many decimals K and the prices are rounded, and which way the lot is."""

from collections.abc import Iterator

from avviso_parser import limits
from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.patterns import Match, Pattern, bilingual
from avviso_parser.extract.tokens.numbers import ORDINALS, to_number

K, PRICE = "rounding.k_decimals", "rounding.price_decimals"

_SPEAKS_OF_IT = bilingual(
    it=r"decimal|arrotond|tronca|virgola|\bne (?:terr|avr)", en=r"decimal|round|truncat|d\.?p\b|\bkeep"
)
_COUNT = r"(?<![\w.,])(?P<count>\d\d?|[a-z]{3,8})"
_DECIMALS = bilingual(
    it=rf"{_COUNT}(?: ?[°^]|[ao])?(?: \(\w+\))? (?:(?:cifr[ae]|posizion[ei]|post[oi]) )?(?:decimal[ei]|dopo la virgola)"
    r"|\b(?:alla |all'|al |a |con |e |terranno |avranno )(?P<short>(?P<count>\d\d?|[a-z]{3,8}))(?: ?[°^]|[ao])?"
    r"(?: cifr[ae])?"
    r"(?=[.,;)](?!\d)| e | per |$)|decimali[^:\d]{0,30}: (?P<count>\d\d?|[a-z]{3,8}(?!,? \w))\b",
    en=rf"{_COUNT}(?: ?(?:st|nd|rd|th))?(?: \(\w+\))?[ -](?:decimals?|d\.?p\b|(?:digits?|places?) after)"
    r"|\b(?:to|and|keep) (?:the )?(?P<short>(?P<count>\d\d?|[a-z]{3,8}))(?:st|nd|rd|th)?(?: places?| digits?)?"
    r"(?=[.,;)](?!\d)| and | for |$)|decimals[^:\d]{0,30}: (?P<count>\d\d?|[a-z]{3,8}(?!,? \w))\b",
)
# The prices that go into K are not the ones that are rounded.
_SUBJECT = bilingual(
    it=r"(?P<k>coefficiente(?: di rettifica)?(?: \(?\"?k\b)?|fattore(?: di rettifica)?(?: k\b)?|\bk\b)"
    r"|(?P<lot>\blott[oi]\b|\baex\b|numero di (?:azioni|titoli) sottostanti)"
    r"|(?P<price>\bprezz[oi]\b(?! \"?(?:ex|cum|teorico|ufficiale|di riferimento|di sottoscrizione|dell'azione"
    r"|del titolo))|\bstrike|\bbasi\b|chiusure|\beex\b)",
    en=r"(?P<k>(?:\bk )?(?:coefficient|factor)(?: \(?\"?k\b)?|\bk\b)|(?P<lot>\blots?\b|\baex\b|contract size)"
    r"|(?P<price>(?<!(?:ex|cum|rights?|dividend|theoretical|official|reference|subscription|share)\"?[ -])\bprices?\b"
    r"(?! \"?(?:ex|cum))|\bstrikes?\b|\bcloses\b|\beex\b)",
)
_OPERAND = Pattern(
    r"(?r)(?:[×*/]|\bx|\b1|\b(?:per|by|times|mediante|tramite|using|applicando|applying)"
    r"(?: (?:il|lo|the|tale|this|that))?(?: \w+)?) ?\(?"
)
# "P = last price of the share" explains a symbol of the formula.
_DEFINED = Pattern(
    r"(?r)\b(?:p(?!rezz|rice)\w{0,6}|ecum|d\w{0,4})(?: ?=| e| indica| is| being| stands for) (?:[a-z']{2,} ){0,3}"
)
_FOR_WHOM = Pattern(r"(?: (?:places?|digits?|figures?))?(?: are \w+)? (?:per|for) (?:il |i |the )?(?:\w+ ){0,2}?")
_NOT_TO_NEAREST = bilingual(
    it=r"(?P<down>tronca|per difetto|inferiore|parte intera|trascura|ignora)|(?P<up>per eccesso|superiore)",
    en=r"(?P<down>truncat|rounded down|lower (?:whole|integer)|(?:integer|whole) part|disregard|dropp)"
    r"|(?P<up>rounded up|higher (?:whole|integer))",
)
_WHOLE = bilingual(
    it=r"\binter[oa]\b|\bunita\b|(?:trascura|ignora)\w+ (?:le frazioni|i decimali)|per difetto|per eccesso",
    en=r"\binteger|\bwhole\b|nearest (?:unit|share)|fractions? (?:\w+ ){0,2}(?:disregard|dropp)|rounded (?:down|up)",
)
_NEAREST = bilingual(it=r"piu (?:vicin|prossim)", en=r"nearest|closest")
# Not "by K, rounded", which may be said of K.
_OF_THE_RESULT = bilingual(
    it=r"\beex ?=|^\W*(?:prezz|strike)[^:]{0,40}:"
    r"|^(?!.*\b(?:k|coefficiente|fattore),? \(?(?:che |arrotondato|calcolato|espresso|determinato))",
    en=r"\beex ?=|^\W*(?:\w+ ){0,2}(?:price|strike)s?:"
    r"|^(?!.*\b(?:k|coefficient|factor),? \(?(?:which |itself |rounded|calculated|expressed))",
)
_ROUNDS = Pattern(r"arrotond|round|approssim")
_ROUNDED = Pattern(r"(?r)(?:(?:arrotond|round)\w*|\bk, (?:ne|will)) ")
_RESPECTIVELY = bilingual(it=r"rispettivamente", en=r"respectively")
_SECTIONS = {"method": "k", "prices": "price", "lot": "lot"}


def _subjects(half: Half, sentence: Sentence, found: Match, since: int) -> set[str]:
    """What is rounded: one thing, or two where the words allow either."""
    text, subject = sentence.text, _SUBJECT[half.language]
    previous = half.sentence_at(sentence.start - 1)
    if (link := _FOR_WHOM.match(text, found.end())) and (named := subject.search(text, link.end(), link.end() + 30)):
        return {str(named.lastgroup)}
    before = [
        each for each in subject.finditer(text, since, found.start()) if not _DEFINED.match(text, 0, each.start())
    ]
    free = [each for each in before if not (each["k"] and _OPERAND.match(text, 0, each.start()))]
    if before and before[-1] not in free:
        later = (each for each in subject.finditer(text, found.end()) if not each["lot"])
        other = next(reversed(free), None) or next(later, None)
        if not other and sentence.section not in _SECTIONS and not sentence.opens_section:
            other = subject.last(previous.text)
        return {"k", str(other.lastgroup) if other else _SECTIONS.get(sentence.section or "", "k")}
    if named := next(reversed(free), None) or subject.search(text, found.start()):
        return {str(named.lastgroup)}
    just_above = [e.left for e in half.equations_in(*previous.place) if e.left in ("k", "price") and len(e.shape) > 1]
    if just_above and not sentence.opens_section:
        return {just_above[-1]}
    if sentence.section in _SECTIONS:
        return {_SECTIONS[sentence.section]}
    # A row of its own that says only "Rounding" is about the formula above it.
    nearby = half.equations_in(sentence.start - 400, sentence.start)
    above = [e.left for e in nearby if e.left in ("k", "price", "lot") and len(e.shape) > 1]
    if sentence.section == "plain" and (above or previous.section in _SECTIONS):
        return {above[-1] if above else _SECTIONS[str(previous.section)]}
    about = subject.search(previous.text)
    if about:
        return {str(about.lastgroup)}
    return {"k"} if above == ["k"] and not sentence.opens_section else set()


def _count(written: str, half: Half) -> int | None:
    count = ORDINALS[half.language].get(written, to_number(written, half.language))
    return None if count is None or count > limits.DECIMALS else int(count)


def _lot_rule(half: Half, sentence: Sentence) -> Iterator[Reading]:
    for whole in _WHOLE[half.language].finditer(sentence.text):
        if sentence.section == "lot" or "lot" in _subjects(half, sentence, whole, 0):
            window = sentence.text[max(0, whole.start() - 30) : whole.end() + 30]
            ways = {way.lastgroup for way in _NOT_TO_NEAREST[half.language].finditer(window)}
            rule = ways.pop() if len(ways) == 1 and not _NEAREST[half.language].search(window) else "nearest"
            yield read("rounding.lot_rule", rule, sentence.at(whole))
            return


def _readings(half: Half) -> Iterator[Reading]:
    fields = {"k": K, "price": PRICE}
    clear: set[str] = set()
    open_ones: list[tuple[set[str], int, tuple[int, int]]] = []
    for sentence in half.saying(_SPEAKS_OF_IT):
        yield from _lot_rule(half, sentence)
        since, subjects = 0, set[str]()
        for found in _DECIMALS[half.language].finditer(sentence.text):
            count, place = _count(found["count"], half), sentence.at(found)
            # "… and the prices to four" says "decimals" only by following a phrase that does.
            if found["short"] and (
                found["count"] == "una" or not (since or _ROUNDED.match(sentence.text, 0, found.start()))
            ):
                continue
            if count is None or _RESPECTIVELY[half.language].search(sentence.text):
                continue
            if not subjects or _SUBJECT[half.language].search(sentence.text, since):
                subjects = _subjects(half, sentence, found, since)
            # "Quoted with two decimals" is weaker than "rounded to four".
            rank = int(not (found["short"] or _ROUNDS.search(sentence.text, since, found.start())))
            if way := _NOT_TO_NEAREST[half.language].search(sentence.text, since, found.end() + 12):
                for subject in subjects & set(fields):
                    yield read(f"formulas.{subject}", "other", sentence.at(way), rank=-1)
            since = found.end()
            if subjects == {"lot"} and count:
                yield read("formulas.lot", "other", place, rank=-1)
            elif len(subjects) == 1 and subjects <= set(fields):
                clear |= subjects
                yield read(fields[next(iter(subjects))], count, place, rank=rank)
            else:
                open_ones.append((subjects - {"lot"}, count, place))
    # "Prices are multiplied by K, rounded to six decimals" is about whichever of the two is not settled elsewhere.
    for subjects, count, place in open_ones:
        sentence = half.sentence_at(place[0])
        if len(left := subjects - clear) == 1:
            yield read(fields[left.pop()], count, place, rank=2)
        elif left and (sentence.section == "prices" or _OF_THE_RESULT[half.language].search(sentence.text)):
            yield read(PRICE, count, place, rank=2)
        else:
            for subject in left:
                yield unreadable(fields[subject], "the words do not say whether K or the price is rounded so", place)


def rounding(half: Half, context: Context) -> Iterator[Reading]:
    """K has more decimals than a price. Where weak cues say otherwise, they have been taken the wrong way round."""
    readings = list(_readings(half))
    k, price = (min((r for r in readings if r.field == f), key=lambda r: r.rank, default=None) for f in (K, PRICE))
    if k and price and None not in (k.value, price.value) and k.value < price.value and max(k.rank, price.rank) > 1:
        reason = "the words do not make clear which decimals are K's and which the price's"
        readings += (unreadable(each.field, reason, *each.places, rank=-1) for each in (k, price))
    yield from readings
