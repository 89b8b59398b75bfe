"""Which column is which."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from avviso_parser.errors import InputError
from avviso_parser.models.names import name_words
from avviso_parser.models.series import Outcome

# The first wording of each is the one that wins where a table has several.
_WORDINGS = {
    "code": "code, codice, series code, codice serie, series, serie, symbol, simbolo, ticker, sigla, trading code, "
    "old code, local symbol, contract code, codice contratto, instrument code, codice strumento, option symbol",
    "strike": "strike, strike price, exercise price, prezzo esercizio, base, prezzo base, prezzo strike, strike px",
    "price": "price, prezzo, closing price, daily closing price, settlement price, daily settlement price, close, "
    "prezzo chiusura, prezzo chiusura giornaliero, prezzo regolamento, chiusura",
    "type": "type, tipo, contract type, tipo contratto, call put, put call, c p, tipologia, option type, right, p c, "
    "call or put, put or call, tipo opzione",
    "lot": "lot, lotto, lot size, contract size, multiplier, moltiplicatore, dimensione contratto, size, "
    "trading unit, azioni per contratto, shares per contract, mult, contract multiplier, point value",
    "underlying": "underlying, sottostante, titolo, azione, company, societa, underlying name, nome sottostante, "
    "titolo sottostante, underlying asset, underlying security, underlying description, attivita sottostante",
    "ticker": "underlying symbol, underlying ticker, ticker sottostante, simbolo sottostante, underlying code, "
    "codice sottostante, sigla sottostante, und symbol, root, root symbol, option root, underlying isin, "
    "isin sottostante, underlying security id, underlying id, undl, und",
    "asset": "asset class, sec type, security type, instrument type, tipo strumento, asset category, asset type, "
    "product type, tipo prodotto, tipo titolo, strumento, categoria, category, instrument, prodotto, product",
    "market_price": "mark price, close price, market price, prezzo mercato, last price, ultimo prezzo, last, ultimo",
    "market_value": "market value, position value, controvalore, valore mercato, cost basis, cost price, "
    "average price, avg price, prezzo medio, prezzo carico, prezzo medio carico, p l, unrealized p l, utile perdita",
    "basket": "basket, paniere, deliverables, input deliverable, consegna",
    "account": "account, conto, portfolio, portafoglio, account id, client account id, account number, account no, "
    "numero conto, codice conto, dossier, book, client, cliente",
    "expiry": "expiry, scadenza, expiry date, expiration, expiration date, maturity, data scadenza, maturity date, "
    "exp date, expiry month, contract month, mese scadenza",
    "isin": "isin, codice isin, isin code",
    "suffix": "suffix, suffisso",
    "quantity": "quantity, quantita, qty, qta, position, posizione, open interest, net position, posizione netta, "
    "net quantity, contracts, contratti, numero contratti, lots, lotti",
    "new_code": "new code, nuovo codice, codice rettificato, adjusted code, serie rettificata, adjusted series",
    "new_price": "new price, nuovo prezzo, new strike, nuovo strike, adjusted price, adjusted strike, "
    "prezzo rettificato, strike rettificato",
    "new_lot": "new lot, nuovo lotto, adjusted lot, lotto rettificato",
    "new_isin": "new isin, nuovo isin, nuovo codice isin",
}
OUTPUT = tuple(Outcome.model_fields)
_FIELDS = {name.replace("_", ""): (name, 0) for name in OUTPUT} | {
    wording.replace(" ", ""): (field, rank)
    for field, wordings in _WORDINGS.items()
    for rank, wording in enumerate(wordings.split(", "))
}
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
# A lot column that went unnoticed would be replaced by the notice's base lot, so any heading with such a word counts.
_LOT_WORDS = frozenset(("lot", "lotto", "multiplier", "moltiplicatore"))
# These make it a new lot, or a parcel of a position.
_OTHER_LOTS = frozenset((
    "new", "nuovo", "adjusted", "rettificato", "id", "value", "valore", "tax", "fiscale", "number", "no", "nr",
    "numero", "date", "data", "ref", "reference", "cost", "costo", "acquisto", "purchase", "open", "method",
    "code", "codice",
))  # fmt: skip
# Any other heading of these words is the quantity, where it is the table's only one and has a word of the first set.
_QUANTITY_WORDS = frozenset(("quantity", "quantita", "qty", "qta", "contracts", "contratti", "pos"))
_ABOUT_QUANTITY = frozenset(
    (
        "net",
        "netta",
        "netti",
        "position",
        "posizione",
        "signed",
        "open",
        "number",
        "numero",
        "no",
        "nr",
        "n",
        "of",
        "di",
    )
)
_FILLERS = ("di", "del", "della", "eur", "euro")
_PRICES = ("price", "strike", "new_price", "market_price")
FIELDS = tuple(field for field in _WORDINGS if field not in ("market_price", "market_value"))

HeaderTest = Callable[[Sequence[object]], bool]
_header_test: ContextVar[HeaderTest | None] = ContextVar("header_test", default=None)


@contextmanager
def header_known_by(test: HeaderTest) -> Iterator[None]:
    """Within the block, every reader takes the first row that passes `test` for the header."""
    token = _header_test.set(test)
    try:
        yield
    finally:
        _header_test.reset(token)


@dataclass(frozen=True)
class Columns:
    cells: Sequence[object]
    index: dict[str, int]
    twice: list[str]

    @property
    def are_enough(self) -> bool:
        return bool({"code", "new_code"} & set(self.index) and set(_PRICES) & set(self.index))

    @property
    def is_header(self) -> bool:
        return test(self.cells) if (test := _header_test.get()) else self.are_enough


def _words(cell: object) -> tuple[str, ...]:
    return name_words(_UNIT.sub("", cell)) if isinstance(cell, str) and len(cell) < 80 else ()


def _known(cell: object) -> tuple[str, int] | None:
    return _FIELDS.get("".join(word for word in _words(cell) if word not in _FILLERS))


def field_of(cell: object) -> str | None:
    if known := _known(cell):
        return known[0]
    return "lot" if not _LOT_WORDS.isdisjoint(words := _words(cell)) and _OTHER_LOTS.isdisjoint(words) else None


def _is_quantity(cell: object) -> bool:
    return bool(words := set(_words(cell)) - _ABOUT_QUANTITY) and words <= _QUANTITY_WORDS


def checked(columns: Mapping[str, str] | None) -> dict[str, str]:
    """A user's own headings, by field."""
    named = {field.strip().lower(): heading for field, heading in (columns or {}).items()}
    if unknown := [field for field in named if field not in FIELDS]:
        raise InputError(f'"{unknown[0]}" is no column of a series table; they are {", ".join(FIELDS)}')
    if len({_spelling(heading) for heading in named.values()}) < len(named):
        raise InputError("one heading is given for two columns")
    return named


def _spelling(cell: object) -> str:
    return " ".join(str(cell).casefold().split())


def find_columns(cells: Sequence[object], named: Mapping[str, str] | None = None) -> Columns:
    """`named` gives the heading of some fields, which then no other column can be."""
    own = {_spelling(heading): field for field, heading in (named or {}).items()}
    found: dict[str, list[tuple[int, int]]] = {}
    about_lot, tickers = [], []
    for position, cell in enumerate(cells):
        if own and (field := own.get(_spelling(cell))):
            found.setdefault(field, []).append((0, position))
        elif _words(cell) == ("ticker",):
            tickers.append((_FIELDS["ticker"][1], position))
        elif (field := field_of(cell)) is None or field in own.values():
            continue
        elif known := _known(cell):
            found.setdefault(field, []).append((known[1], position))
        else:
            about_lot.append((1, position))
    if about_lot:
        found.setdefault("lot", about_lot)
    taken = {position for places in found.values() for _, position in places}
    if len(quantities := [(1, at) for at, cell in enumerate(cells) if at not in taken and _is_quantity(cell)]) == 1:
        found.setdefault("quantity", quantities)
    if tickers:
        # Beside a series' code, a ticker is the underlying's.
        found.setdefault("ticker" if "code" in found else "code", tickers)
    ranked = {field: sorted(places) for field, places in found.items()}
    # Of two synonyms the plain name wins; between two others, nothing says which is meant.
    twice = [field for field, places in ranked.items() if len(places) > 1 and (places[0][0] > 0 or places[1][0] == 0)]
    return Columns(cells, {field: places[0][1] for field, places in ranked.items()}, twice)
