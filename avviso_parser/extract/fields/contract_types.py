"""Which contracts the notice adjusts."""

from collections.abc import Iterator
from typing import cast

from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.models.notice import ContractType

# Each half borrows the other's terms, so one pattern serves both. "Diritti di opzione" and "offerta in opzione"
# belong to a rights issue, and a bare "future" is an adjective in either language.
CONTRACT = Pattern(
    r"\b(?:(?P<dividend_future>dividend futures?|(?<=futures su azioni e )sui? dividendi"
    r"|futures? (?:contracts? )?(?:su|sui|sul|on) (?:the |single stock )?dividend[ios]?)"
    r"|(?P<stock_future>futures|(?<=(?:contratt[oi]|stock|i|e|sui|dei|ai) )future|future(?= (?:su|on|contract)))"
    r"|(?P<stock_option>(?<!(?:diritt[oi] d[i']|in) ?)opzion[ei]|(?<!\bin )options?(?! rights?)|isoalfa))\b"
)
_ON_SHARES = Pattern(r"[^\n]{0,40}?\b(?:su|sull[ea']|sul|sui|on|over|sottostante)\b")
# Sentences that name contracts without saying that they are adjusted.
_ASIDE = bilingual(
    it=r"informazion|contatt|chiariment|\bisin\b|separat[aeio]|distint[oi] avvis|altro avviso|apposito avviso"
    r"|\bnon (?:\w+ ){0,2}(?:rettificat|interessat|oggetto|quotat|subisc|subir|riguard|modificat|negoziat|coinvolt)",
    en=r"information|contact|enquir|\bisin\b|separate|another notice"
    r"|\bnot (?:\w+ ){0,2}(?:adjusted|affected|subject|listed|concern|traded|changed)|unaffected"
    r"|\bno (?:stock )?(?:option|future)",
)
_EXCLUDED = bilingual(it=r"separat|\bnon \w|esclus[ie]", en=r"separate|\bnot \w|unaffected|\bno \w|excluded")


def mentions(half: Half) -> list[tuple[ContractType, Place, Sentence]]:
    return [
        (cast(ContractType, found.lastgroup), found.span(), sentence)
        for found, sentence in half.find({half.language: CONTRACT})
    ]


def contract_types(half: Half, context: Context) -> Iterator[Reading]:
    """The row that lists them; else the opening sentence and those that tie a contract to the shares."""
    asides = set(half.saying(_ASIDE))
    found = [(kind, place, s) for kind, place, s in mentions(half) if s not in asides]
    listed = [(kind, place) for kind, place, s in found if s.section in ("contracts", "company")]
    tied = [(kind, place) for kind, place, s in found if s is found[0][2] or _ON_SHARES.match(half.folded, place[1])]
    if any(s.section == "contracts" for s in half.sentences) and not listed:
        tied = [(kind, place) for kind, place, _ in found]
    if chosen := listed or tied:
        first = dict(reversed(chosen))
        # "Dividend futures" are plain "futures" for the rest of a notice.
        if "dividend_future" in first and not any(
            _names_stock_futures(half, p) for k, p in chosen if k == "stock_future"
        ):
            first.pop("stock_future", None)
        yield read("contract_types", tuple(sorted(first)), *sorted(first.values()))


_STOCK = Pattern(r"(?<=stock )future|futures? (?:contracts? )?(?:su|sulle|on) (?!dividend)")


def _names_stock_futures(half: Half, place: Place) -> bool:
    return bool(_STOCK.search(half.folded, max(0, place[0] - 6), place[1] + 25))


def other_contracts(half: Half, adjusted: tuple[ContractType, ...]) -> Iterator[tuple[ContractType, Sentence]]:
    """Passages that speak of a contract type that the notice does not adjust."""
    for kind, _, sentence in mentions(half):
        covered = kind in adjusted or (kind == "stock_future" and "dividend_future" in adjusted)
        if not covered and not _EXCLUDED[half.language].search(sentence.text):
            yield kind, sentence
