"""Whether orders left on the book are cancelled."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.patterns import Pattern, bilingual

_ORDERS = bilingual(it=r"long[ -]order|\bordini\b|\bproposte\b", en=r"long[ -]order|(?<!\bin )\borders\b")
_CANCELLED = bilingual(
    it=r"(?P<not>\bnon (?:(?:saranno|verranno|sono|vengono|si|piu) ){0,2})?"
    r"(?:cancell|elimin|revoc|annull|rimoss|rimuov|ritirat|decad|svuot|tolt[ie])",
    en=r"(?P<not>\bnot (?:be )?)?(?:cancel|delet|remov|purg|withdraw|revok|annul|laps|eliminat|taken off|cleared)",
)
_KEPT = bilingual(
    it=r"(?P<not>\bnon (?:(?:saranno|verranno|sono|vengono|si|piu) ){0,2})?"
    r"(?:sopravviv|mantenut|conservat|(?:rest|riman|rimarr)\w+ (?:valid|attiv|sul|nel|in))",
    en=r"(?P<not>\bnot (?:be )?)?(?:survive|outlive|kept|retained|maintained|carried"
    r"|(?:remain|stay)s? (?:valid|active|on|in))",
)
_NONE_OF_THEM = Pattern(r"\b(?:nessun[ao]?|no) (?:long[ -])?(?:order|ordine|proposta)")
_ANSWER_NO = Pattern(r": no\.? ?$")


def long_orders(half: Half, context: Context) -> Iterator[Reading]:
    for sentence in half.saying(_ORDERS, or_in="long_orders"):
        none = _NONE_OF_THEM.search(sentence.text)
        kept = _KEPT[half.language].search(sentence.text)
        if kept and none and none.end() < kept.start():
            yield read("long_orders_cancelled", True, sentence.place)
        elif found := _CANCELLED[half.language].search(sentence.text):
            yield read(
                "long_orders_cancelled", not (found["not"] or none or _ANSWER_NO.search(sentence.text)), sentence.place
            )
        elif kept:
            yield read("long_orders_cancelled", bool(kept["not"]), sentence.place)
        elif "long" in sentence.text:
            yield unreadable("long_orders_cancelled", "the sentence does not say what becomes of them", sentence.place)
