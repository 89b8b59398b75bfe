"""Comparing company names across letter case, accents, punctuation and legal forms."""

import re
import unicodedata
from functools import lru_cache

_LEGAL_FORM = re.compile(r"(?<=[\s,])(?:s\.? ?p\.? ?a|n\.? ?v|s\.a|s\.?c\.?p\.?a|s\.?r\.?l|s\.?a\.?p\.?a|plc)\b\.?")
_WORD = re.compile(r"[a-z0-9]+")


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    bare = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return tuple(_WORD.findall(_LEGAL_FORM.sub(" ", bare)))


def name_key(name: str) -> str:
    """Equal for two spellings of one name."""
    return "".join(name_words(name))
