"""How many new shares for how many old."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern, bilingual, ending
from avviso_parser.extract.tokens.numbers import DIGITS, find_numbers, to_number
from avviso_parser.models.base import Language

_SPEAKS_OF_RATIO = bilingual(
    it=r"\bogni\b|ciascun|rapporto|ragione|concambio|a fronte|in cambio|contro\b|(?:frazion|raggrupp|accorp)at"
    r"|suddivis|convertit|ricev|attribui|sottoscriv|\bper \d|sostitui|confluis",
    en=r"\bevery\b|\beach\b|\bratio\b|\bper\b|\bfor\b|\binto\b|receive|subscribe|against|replaced|allot",
)
_SHARES = bilingual(
    it=r"(?: \([a-z ]+\)| \(\d+\))?[ ']?(?:(?:nuov|vecchi|propri)\w* |sol[ao] |unic[ao] )?"
    r"(?:azion[ei]\b|titol[oi]\b|nuov[ae]\b|vecchi[ae]\b|di nuova emissione|ordinari[ae]\b|diritti\b)",
    en=r"(?: \([a-z -]+\)| \(\d+\))? (?:(?!for |per |every |each |euro?s? |of |and |to |decimal|million|@)[^ \d]\S* "
    r"(?:\d+ (?=(?:ordinary )?shares))?){0,7}?"
    r"(?:shares?\b|(?<=\d )rights(?! issue| offer)|(?:new|ordinary)\b(?= for| in | ones))",
)
_PIVOT = bilingual(
    it=r"\b(?:(?:per |a fronte di |in cambio di )?(?:ogni|ciascun[ao]?)(?: gruppo di| blocco di)?|a fronte di"
    r"|in cambio di|contro|in luogo di|al posto di|per(?= azione| (?:n\. ?)?\d| un))\b(?: n[.°]| numero)? ?",
    en=r"\b(?:(?:for |against )?(?:every|each)(?: (?:block|group) of)?|per|(?<!subscribe )(?<!apply )for|against"
    r"|in place of)\b(?: n[or]?\.)? ?",
)
_INTO = bilingual(
    it=r"\bin (?:n\. ?)?|\b(?:diventa|diverra|sostituit|riceve|attribui|sottoscriv|assegnat|spett|da diritto"
    r"|danno diritto"
    r"|dara diritto|corrispond)",
    en=r"\binto\b|\b(?:become|replaced|receive|entitle|exchanged|give|subscribe|allot)",
)
_OLD = bilingual(
    it=r"vecchi|esistent|possedut|detenut|in circolazione", en=r"\b(?:old|existing|held|owned|outstanding)\b"
)
_NEW = bilingual(it=r"\bnuov", en=r"\bnew")
_NOT_SHARES = bilingual(it=r"warrant|obbligazion|\blott[oi]", en=r"warrant|\bbonds?\b|\blots?\b")
# "At 0.90 euro for each share" is a price; "1.7 shares and 0.57 euro for each share" is still a ratio.
_PRICE_BEFORE = ending(
    it=r"(?:euro?|€|centesimi)(?: [^\s)]+)?(?: lordi| in contanti| in denaro)?,? ",
    en=r"(?:euros?|€|eur|cents?)(?: ?[^\s)]+)?(?: gross| in cash)?,? ",
)
_NO_PRICE = bilingual(it=r"\b(?:e|ed|piu|oltre)\b|\+|nominal", en=r"\b(?:and|plus)\b|\+|nominal|par value")
_OF_CONTRACT = bilingual(it=r"contratt|lott[oi]|serie", en=r"contract|lot\b|series")
# From here on a figure is the size of an issue, not a side of a ratio.
_SHARES_IN_ISSUE = 100_000
# A price; or the few shares that are cancelled to make a reverse split come out even.
_NOT_IN_A_RATIO = Pattern(r"(?r)(?:\beuro? |€ ?|(?:annull|cancell)\w+ (?:di |of )?(?:n[or]?\. ?)?)")
_CANCELLED = Pattern(r" (?:\w+ ){1,2}(?:cancelled|annullate)")
# "Ne saranno consegnate dieci" counts shares without naming them.
_OF_THEM = Pattern(r"(?r)\bne (?:\w+ )?(?:consegnat|attribuit|assegnat|emess|ricever|spetter)\w+ (?:n\. ?)?")
_GIVEN_UP = ending(
    it=r"\b(?:ceder|restituir|conferir|rinunc)\w+ (?:a )?(?:n\. ?)?",
    en=r"\b(?:surrender|tender|give up|hand in|swap|exchange)s? (?:their )?",
)
# A ratio may count rights in place of old shares, as long as a share has one right.
_ONE_RIGHT = ending(
    it=r"(?:diritti,? \(?uno|\b(?:un|1) diritto(?: di opzione)?) ", en=r"(?:rights,? \(?one|\b(?:one|1) right) "
)
_SEVERAL_RIGHTS = bilingual(
    it=r"\b(?:[2-9]|\d\d|due|tre|quattro|cinque) diritti(?: di opzione)? (?:per ogni|per ciascuna|ogni) "
    r"(?:\w+ )?azione\b"
    r"(?! nuova| di nuova)(?<!nuova azione)",
    en=r"\b(?:[2-9]|\d\d|two|three|four|five) rights (?:for each|for every|per) (?!new)(?:\w+ )?share\b",
)
_A_SINGLE = Pattern(r"\ba single\b")
_PAIR = Pattern(
    rf"(?P<a>{DIGITS}|\b[a-z]+)(?P<link> ?: ?|[ -]for[ -]| a | to | per | ogni )(?=(?P<b>{DIGITS}|[a-z]+\b))"
)
_RATIO_WORD = bilingual(
    it=r"rapporto|ragione|raggruppamento|frazionamento", en=r"ratio|split|basis|issue|consolidation"
)


@dataclass(frozen=True)
class _Quantity:
    value: Decimal
    start: int
    end: int


def _quantities(text: str, language: Language) -> tuple[list[_Quantity], dict[int, _Quantity]]:
    """The numbers that count shares, and all numbers by where they start."""
    numbers = {
        start: _Quantity(value, start, end)
        for start, end in find_numbers(text, language)
        if (value := to_number(text[start:end], language)) is not None
        and value < _SHARES_IN_ISSUE
        and text[start - 1 : start] + text[end : end + 1] != "()"
    }
    numbers |= {one.start(): _Quantity(Decimal(1), *one.span()) for one in _A_SINGLE.finditer(text)}
    numbers = dict(sorted(numbers.items()))
    counting = [
        _Quantity(number.value, number.start, noun.end() if noun else number.end)
        for number in numbers.values()
        if (noun := _SHARES[language].match(text, number.end)) or _OF_THEM.match(text, 0, number.start)
        if not _NOT_IN_A_RATIO.match(text, 0, number.start) and not (noun and _CANCELLED.match(text, noun.end()))
    ]
    # In "3 Rete 4 shares" the second figure is part of the name.
    return [q for q in counting if not any(o.start < q.start < o.end for o in counting)], numbers


def _pivots(text: str, language: Language, numbers: dict[int, _Quantity]) -> Iterator[tuple[int, _Quantity]]:
    """Where "for every" starts, with the quantity that follows it: one, in "for each share"."""
    for pivot in _PIVOT[language].finditer(text):
        if _ONE_RIGHT[language].match(text, 0, pivot.start()):
            continue
        implied = _SHARES[language].match(text, pivot.end() - 1) if text[pivot.end() - 1] == " " else None
        if old := numbers.get(pivot.end()):
            # "Per un controvalore" has an article, not a one.
            if (
                not text.startswith("un", old.start, old.end)
                or old.value != 1
                or _SHARES[language].match(text, old.end)
            ):
                yield pivot.start(), old
        elif implied and pivot[0].strip() != "for" and not _OF_CONTRACT[language].search(implied[0]):
            yield pivot.start(), _Quantity(Decimal(1), pivot.start(), implied.end())


def _names_the_old_first(text: str, language: Language, first: _Quantity, pivot: int, second: _Quantity) -> bool:
    """As in "20 existing shares for each new one", or "surrender four shares for nine"."""
    said_old = _OLD[language].search(text, first.start, pivot) and not _NEW[language].search(
        text, first.start, first.end
    )
    said_new = _NEW[language].search(text, second.start, second.end + 25)
    return bool((said_old and said_new) or _GIVEN_UP[language].match(text, 0, first.start))


def _by_pivot(text: str, language: Language) -> Iterator[tuple[_Quantity, _Quantity]]:
    """N shares for every V; or for every V shares, N; or V shares that become N."""
    counting, numbers = _quantities(text, language)
    pivots = list(_pivots(text, language, numbers))
    done, found = 0, False
    for index, (pivot, old) in enumerate(pivots):
        before = [q for q in counting if done <= q.start and q.end <= pivot]
        bare = [q for q in numbers.values() if q.end + 1 == pivot and old.start in numbers]
        after_a_price = _PRICE_BEFORE[language].match(text, 0, pivot)
        # "4 for every 11" is plainer than a quantity further off, unless the 4 may be the end of a name.
        plain = [q for q in bare if text.endswith(("n. ", "di ", "of "), 0, q.start)]
        if new := next(reversed(plain or before or bare), None):
            done = old.end
            between = text[new.end : pivot]
            if (after_a_price and not _NO_PRICE[language].search(between)) or _NOT_SHARES[language].search(between):
                continue
            yield (old, new) if _names_the_old_first(text, language, new, pivot, old) else (new, old)
            found = True
        elif not found and not after_a_price and (new := next((q for q in counting if q.start >= old.end), None)):
            if any(0 <= later - new.end < 40 and other.start in numbers for later, other in pivots[index + 1 :]):
                continue  # That quantity is the first side of the next ratio.
            yield new, old
            done, found = new.end, True
    if not found and len(counting) == 2 and _INTO[language].search(text, counting[0].end, counting[1].start):
        yield counting[1], counting[0]


def _by_pair(text: str, language: Language, event: str | None) -> Iterator[tuple[_Quantity, _Quantity]]:
    """ "3-for-2" says which side is new. "1:10" does not, but the direction of a split does."""
    for pair in _PAIR.finditer(text) if _RATIO_WORD[language].search(text) else ():
        a, b = (to_number(pair[side], language) for side in "ab")
        if a and b and max(a, b) < _SHARES_IN_ISSUE and not text.endswith(("da ", "from "), 0, pair.start()):
            first, second = _Quantity(a, *pair.span("a")), _Quantity(b, *pair.span("b"))
            if "for" in pair["link"] or "ogni" in pair["link"]:
                yield first, second
            elif event in ("split", "reverse_split"):
                yield (first, second) if (a > b) == (event == "split") else (second, first)


def ratios_in(
    half: Half, sentence: Sentence, event: str | None
) -> Iterator[tuple[Decimal, Decimal, Place, Place, int]]:
    """New shares, old shares, the place of the ratio, the place of its new side, and the rank."""
    text = half.undated[slice(*sentence.place)]
    for rank, pairs in enumerate((_by_pivot(text, half.language), _by_pair(text, half.language, event))):
        for new, old in pairs:
            place = sentence.at((min(new.start, old.start), max(new.end, old.end)))
            yield new.value, old.value, place, sentence.at((new.start, new.end)), rank


_NAMES_A_RATIO = bilingual(
    it=r"(?:rapporto|ragione) (?:di|pari|:)[^\n]{0,30}\d|\bogni \d\d? azioni",
    en=r"\bratio (?:of|is|:)[^\n]{0,30}\d|\bevery \d\d? shares",
)


def ratio(half: Half, context: Context) -> Iterator[Reading]:
    for sentence in half.saying(_SPEAKS_OF_RATIO, or_in="terms"):
        for new, old, place, _, rank in ratios_in(half, sentence, context.event):
            yield read("event.new_shares", new, place, rank=rank)
            yield read("event.old_shares", old, place, rank=rank)
    for found in _NAMES_A_RATIO[half.language].finditer(half.undated):
        for field in ("event.new_shares", "event.old_shares"):
            yield unreadable(field, "the ratio does not say which side is new and which old", found.span())
    for found, _ in half.find(_SEVERAL_RIGHTS):
        for field in ("event.new_shares", "event.old_shares"):
            yield unreadable(field, "a share has several rights, so the ratio is not in shares", found.span(), rank=-1)
