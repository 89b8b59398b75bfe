"""Comparing company names across letter case, accents, punctuation and legal forms."""

import re
import unicodedata
from functools import lru_cache

# Each without its dots, and how it may be written. "SA" needs its dot, or it may be a word of the name.
LEGAL_FORMS = {
    "spa": r"s\.? ?p\.? ?a",
    "nv": r"n\.? ?v",
    "sa": r"s\.a",
    "scpa": r"s\.?c\.?p\.?a",
    "srl": r"s\.?r\.?l",
    "sapa": r"s\.?a\.?p\.?a",
    "plc": "plc",
}
_LEGAL_FORM = re.compile(rf"(?<=[\s,])(?:{'|'.join(LEGAL_FORMS.values())})\b\.?")
_WORD = re.compile(r"[a-z0-9]+")


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    bare = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return tuple(_WORD.findall(_LEGAL_FORM.sub(" ", bare)))


def name_key(name: str) -> str:
    """Equal for two spellings of one name."""
    return "".join(name_words(name))
