"""The rows of a positions file that are no series on a share: shares, index contracts, other assets, totals."""

import re
from collections.abc import Iterable
from functools import lru_cache

from avviso_parser.models.names import name_key, name_words
from avviso_parser.series.cells import Cell, known_type

SHARE = "a share, not a series"
INDEX = "an index contract"
TOTALS = "a row of totals"
_OTHER = "not an option or a future on a share"
_SHARES = (
    "share shares stock stocks stk equity equities eq azione azioni azionario commonstock ordinaryshare "
    "ordinaryshares azioneordinaria azioniordinarie azionerisparmio azionidirisparmio azionedirisparmio cashequity"
)
_OTHERS = (
    "bond bonds obbligazione obbligazioni titolodistato titolidistato bill etf etc etn fund funds fondo fondi cash "
    "liquidita currency valuta fx forex warrant warrants war coveredwarrant certificate certificates certificato "
    "certificati cfd rights diritto diritti"
)
_KINDS = dict.fromkeys(_SHARES.split(), SHARE) | dict.fromkeys(_OTHERS.split(), _OTHER)
_INDEX_WORDS = frozenset(("index", "indice", "indici", "idx", "ind", "mibo", "fib", "minifib"))
_INDICES = re.compile(r"(?:indice|mini|micro)?(?:ftse|ftmib|spmib|mib30|(?:euro)?stoxx|sx5e).*|mibo?|dax|cac40|sp500")
_TOTALS = re.compile(r"(?:grand |sub[ -]?)?total[eis]?(?:$|[ :(])|tot\.|somma$|sum$", re.IGNORECASE)


@lru_cache(maxsize=4096)
def holding(kind: str, asset: str, underlying: str, *, has_strike: bool) -> str | None:
    """What the row is, by its type, asset class and underlying, where it is no series on a share."""
    if _INDICES.fullmatch(name_key(underlying)) or not _INDEX_WORDS.isdisjoint(name_words(kind)):
        return INDEX
    # A column of asset classes may hold descriptions, and a company's name may have "Ind" in it.
    if len(words := name_words(asset)) <= 3 and not (_INDEX_WORDS - {"ind"}).isdisjoint(words):
        return INDEX
    if known_type(kind):
        return None
    found = _KINDS.get(name_key(kind)) or _KINDS.get(name_key(asset)) or (INDEX if words == ("ind",) else None)
    return None if has_strike and found == SHARE else found


def totals_label(cells: Iterable[Cell]) -> str | None:
    return next((cell.strip() for cell in cells if isinstance(cell, str) and _TOTALS.match(cell.strip())), None)
