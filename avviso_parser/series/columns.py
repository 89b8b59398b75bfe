"""Which column is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from avviso_parser.models.series import Outcome
from avviso_parser.names import name_words

# The first wording of each is the one that wins where a table has several.
_WORDINGS = {
    "code": "code, codice, series code, codice serie, series, serie, symbol, simbolo, ticker, sigla, trading code, "
    "old code",
    "strike": "strike, strike price, exercise price, prezzo esercizio, base",
    "price": "price, prezzo, closing price, daily closing price, settlement price, daily settlement price, close, "
    "prezzo chiusura, prezzo chiusura giornaliero, prezzo regolamento, chiusura",
    "type": "type, tipo, contract type, tipo contratto, call put, put call, c p, tipologia, option type",
    "lot": "lot, lotto, lot size, contract size, multiplier, moltiplicatore, dimensione contratto, size, trading "
    "unit, azioni per contratto, shares per contract",
    "underlying": "underlying, sottostante, titolo, azione, company, societa",
    "expiry": "expiry, scadenza, expiry date, expiration, expiration date, maturity, data scadenza",
    "isin": "isin, codice isin, isin code",
    "suffix": "suffix, suffisso",
    "quantity": "quantity, quantita, qty, qta, position, posizione, open interest",
    "new_code": "new code, nuovo codice, codice rettificato, adjusted code, serie rettificata, adjusted series",
    "new_price": "new price, nuovo prezzo, new strike, nuovo strike, adjusted price, adjusted strike, prezzo "
    "rettificato, "
    "strike rettificato",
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
_NEW_WORDS = frozenset(("new", "nuovo", "adjusted", "rettificato", "id", "value", "valore"))
_FILLERS = ("di", "del", "della", "eur", "euro")


@dataclass(frozen=True)
class Columns:
    index: dict[str, int]
    twice: list[str]

    @property
    def is_header(self) -> bool:
        return bool({"code", "new_code"} & set(self.index) and {"price", "strike", "new_price"} & set(self.index))


def find_columns(cells: Sequence[object]) -> Columns:
    found: dict[str, list[tuple[int, int]]] = {}
    about_lot = []
    for position, cell in enumerate(cells):
        words = name_words(_UNIT.sub("", cell)) if isinstance(cell, str) and len(cell) < 80 else ()
        if known := _FIELDS.get("".join(word for word in words if word not in _FILLERS)):
            found.setdefault(known[0], []).append((known[1], position))
        elif not _LOT_WORDS.isdisjoint(words) and _NEW_WORDS.isdisjoint(words):
            about_lot.append(position)
    if "lot" not in found and about_lot:
        found["lot"] = [(1, position) for position in about_lot]
    ranked = {field: sorted(places) for field, places in found.items()}
    # Of two synonyms the plain name wins; between two others, nothing says which is meant.
    twice = [field for field, places in ranked.items() if len(places) > 1 and (places[0][0] > 0 or places[1][0] == 0)]
    return Columns({field: places[0][1] for field, places in ranked.items()}, twice)
