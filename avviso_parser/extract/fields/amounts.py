"""Sums of money per share: a subscription price, a dividend, the cash that comes with shares."""

from collections.abc import Iterator
from decimal import Decimal

from avviso_parser.extract.fields.formulas import THRESHOLD
from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern, bilingual, ending
from avviso_parser.extract.tokens.numbers import find_numbers, to_number
from avviso_parser.models.base import Language

_MONEY = bilingual(it=r"\beuro?(?![a-z])|€|centesim", en=r"\beur(?:os?)?(?![a-z])|€|cents?\b")
_EURO_BEFORE = Pattern(r"(?r)(?:\beur(?:os?)?\.?|€) ?")
_UNIT_AFTER = Pattern(
    r"(?: \([^()]{1,30}\))? ?(?:(?P<cents>centesim[oi](?: di euro)?|(?:euro ?)?cents?)\b|eur(?:os?)?\b|€)"
)
# No sum per share is so large.
_A_TOTAL = 10_000
_TOTAL_AFTER = Pattern(r" (?:di )?(?:milion|miliard|million|billion|mln|complessiv|in total)")
# The last of these before a sum says what it is.
_ROLE = bilingual(
    it=r"(?P<aside>nominal[ei]|complessiv|controvalore|totale|massim[oi] di"
    r"|prezzo (?:di esercizio|cum|ex|ufficiale|di riferimento|di chiusura)|soglia|arrotond|ecced\w+|superior\w+"
    r"|warrant)"
    r"|(?P<extra>straordinari|speciale|riserve|una tantum)"
    r"|(?P<ordinary>\bordinario|(?:quota|componente|parte|cedola) ordinaria)"
    r"|(?P<price>prezzo|sottoscri)|(?P<cash>conguaglio|denaro|contanti)",
    en=r"(?P<aside>nominal|par value|total|aggregate|(?:strike|exercise|cum|ex|official|reference|closing) price"
    r"|threshold|nearest|exceed\w*|excess|above|warrant)"
    r"|(?P<extra>extra-?ordinary|special|reserves|one-off)|(?P<ordinary>\b(?:ordinary|regular)(?! shares?| or\b))"
    r"|(?P<price>price|subscri)|(?P<cash>\bcash\b)",
)
_ROLE_AFTER = bilingual(
    it=r"(?: lordi| per azione)*(?: di| e| sono| in"
    r"|(?:(?!euro| e )[^\n€]){0,35}? (?:a titolo(?: di)?|a carattere|quale|come|natura(?: di)?)"
    r"|(?= (?:stra)?ordinari)) "
    r"(?:dividendo |natura |componente |parte )?"
    r"(?:(?P<extra>straordinari)|(?P<ordinary>ordinari)|(?P<aside>sovrapprezzo|valore nominale|capitale)"
    r"|(?P<cash>contanti|denaro))(?!\w*(?: di| pari a|:) (?:euro? |€ ?)?\d)",
    en=r"(?: gross| per share)*(?: is| of(?: which is)?| in| being|(?:(?!eur| and )[^\n€]){0,35}? (?:as|by way of))? "
    r"(?:an? |the )?"
    r"(?:(?P<extra>extra-?ordinary|special)|(?P<ordinary>ordinary(?! share))"
    r"|(?P<aside>(?:share )?premium|nominal|par value)"
    r"|(?P<cash>cash))(?!(?: dividend)?(?: of|:)? (?:euro? |€ ?)?\d)",
)
_CASH = bilingual(
    it=r"conguaglio|(?:corrispettivo|componente|importo|somma) in (?:denaro|contanti)|\b(?:usd|dollari|chf|gbp)\b",
    en=r"cash (?:payment|component|consideration|adjustment|amount|balance)|\b(?:usd|dollars|chf|gbp)\b",
)
_PAID_ALREADY = bilingual(
    it=r"\bstato (?:\w+ )?(?:pagat|staccat|distribuit|corrispost)|\bgia (?:pagat|staccat)|scorso (?:anno|esercizio)"
    r"|(?:anno|esercizio) (?:scorso|precedente)|\baveva\b|riportava|indicava|erroneamente|per errore",
    en=r"\b(?:was|been|already) (?:paid|detached|distributed)|last (?:year|[a-z]{3,9} (?:produced|paid))"
    r"|wrongly|misprint|, which [^\n]{0,80}\b(?:quoted|gave)\b",
)
# "(0.44 euro last year)" is about the sum before it, not the one after.
_OF_THE_PAST = bilingual(
    it=r"[a-z' ]{0,25}?(?:scorso (?:anno|esercizio)|(?:anno|esercizio) (?:scorso|precedente)|un anno fa)",
    en=r"[a-z' ]{0,25}?(?:(?:last|previous) year|a year (?:ago|earlier))",
)
_PAID = bilingual(it=r" (?:pagat|distribuit)[oaie] (?:in|a|nel) ", en=r" (?:paid|distributed)(?: out)? in (?!cash)")
_PLUS_PREMIUM = bilingual(
    it=r"(?:\boltre|\bpiu|maggiorat\w|\+) [^\n]{0,30}sovrap?prezzo(?<!di cui[^\n]{0,90})",
    en=r"(?:\bplus|in addition to|increased by|\+) [^\n]{0,30}premium(?<!of which[^\n]{0,90})",
)
_BRACKETS = Pattern(r"\([^()]{0,80}\)")
_TOGETHER_WITH = ending(
    it=r"(?:\b(?:e|ed|piu|oltre ad?|nonche)|\+) (?:\w+ ){0,3}", en=r"(?:\b(?:and|plus|with)|\+) (?:\w+ ){0,3}"
)
_NO_CASH = ending(it=r"\b(?:senza|non|nessun[ao]?|ne)\b[^\n]{0,40}", en=r"\b(?:without|no|not|nor)\b[^\n]{0,40}")
_REMAINDERS = bilingual(it=r"frazion[ei]|resti|arrotond", en=r"fraction|round")
_ATTACHED = bilingual(
    it=r"\bwarrant|obbligazion[ei]|prestito (?:obbligazionario|convertibile)", en=r"\bwarrants?\b|\bbonds?\b"
)

_FIELDS: dict[str | None, dict[str | None, str]] = {
    "rights_issue": {"price": "event.subscription_price", None: "event.subscription_price"},
    "extraordinary_dividend": {
        **dict.fromkeys(("extra", "cash", None), "event.amount"),
        "ordinary": "event.ordinary_dividend",
    },
    **{
        event: dict.fromkeys(("cash", "extra"), "event.amount")
        for event in ("merger", "conversion", "share_assignment", "demerger")
    },
}


def _sums(text: str, language: Language) -> list[tuple[Decimal, Place]]:
    sums: list[tuple[Decimal, Place]] = []
    for start, end in find_numbers(text, language):
        before, after = _EURO_BEFORE.match(text, 0, start), _UNIT_AFTER.match(text, end)
        if before and sums and sums[-1][1][1] > before.start():
            before = None  # That "euro" closed the sum before.
        value = to_number(text[start:end], language)
        if value is None or not (after or (before and text[start].isdigit())):
            continue
        place = (before.start() if before else start, after.end() if after else end)
        if after and after["cents"]:
            value = Decimal(f"{value}e-2")
            follows_euros = sums and text[sums[-1][1][1] : start] in (" e ", " and ")
            if follows_euros and sums[-1][0] == int(sums[-1][0]) and value < 1:
                euros, (first, _) = sums.pop()
                value, place = Decimal(f"{int(euros)}{format(value, 'f')[1:]}"), (first, place[1])
        if value < _A_TOTAL and not _TOTAL_AFTER.match(text, place[1]):
            sums.append((value, place))
    return sums


def _role(text: str, since: int, place: Place, language: Language, event: str | None) -> tuple[str | None, int]:
    """What a sum is, and where the words that say so end. None is a sum with no cue."""
    if past := _OF_THE_PAST[language].match(text, place[1]):
        return "aside", past.end()
    after = _ROLE_AFTER[language].match(text, place[1])
    before = _ROLE[language].last(text, since, place[0])
    # Of a dividend, "in cash" says less than "ordinary" does.
    cue = before if not after or (after["cash"] and before and event == "extraordinary_dividend") else after
    role = cue.lastgroup if cue else None
    if role is None and event not in ("rights_issue", "extraordinary_dividend"):
        role = "cash" if _TOGETHER_WITH[language].match(text, since, place[0]) else "aside"
    if role is None and _PAID[language].match(text, place[1]):
        role = "aside"
    around = _BRACKETS.sub("", text) if role == "ordinary" else text[since : place[0]]
    return "aside" if _PAID_ALREADY[language].search(around) else role, after.end() if after else place[1]


def _in_formula(half: Half) -> Iterator[Reading]:
    """The dividend in "K = (Pcum - 0.50) / Pcum", unless that is only its part above a threshold."""
    for equation in () if half.find(THRESHOLD) else half.equations:
        if equation.left != "k" or equation.shape not in ("P-N/P", "P-NP", "P-N-N/P-N"):
            continue
        places = [place for kind, place in zip(equation.shape, equation.tokens, strict=True) if kind == "N"]
        sums = [(to_number(half.folded[slice(*place)], half.language), place) for place in places]
        # The ordinary dividend is the one that the denominator deducts too.
        extra = [each for each in sums if len(sums) == 1 or each[0] != sums[-1][0]]
        if len(extra) == 1 and extra[0][0] is not None:
            yield read("event.amount", *extra[0])


def amounts(half: Half, context: Context) -> Iterator[Reading]:
    fields, language = _FIELDS.get(context.event, {}), half.language
    for sentence in half.saying(_MONEY) if fields else ():
        text, done = half.undated[slice(*sentence.place)], 0
        for value, place in _sums(text, language):
            role, done = _role(text, done, place, language, context.event)
            if role in fields:
                yield read(fields[role], value, sentence.at(place), rank=role is None)
    if context.event == "extraordinary_dividend":
        yield from _in_formula(half)
    for _, sentence in half.find(_PLUS_PREMIUM) if context.event == "rights_issue" else ():
        reason = "a share premium is added to the price, and the total is not clear"
        yield unreadable("event.subscription_price", reason, sentence.place, rank=-1)
    if "cash" in fields and context.event != "extraordinary_dividend":
        for found, sentence in half.find(_CASH):
            denied = _NO_CASH[language].match(half.folded, sentence.start, found.start())
            if not denied and not _REMAINDERS[language].search(sentence.text):
                yield unreadable("event.amount", "cash is paid too, and no sum in euro was read", sentence.place)


def other_securities(half: Half, context: Context) -> Iterator[Reading]:
    for found, sentence in half.find(_ATTACHED) if context.event == "rights_issue" else ():
        if not _NO_CASH[half.language].match(half.folded, max(sentence.start, found.start() - 20), found.start()):
            yield read("event.other_securities", True, found.span())
            return
