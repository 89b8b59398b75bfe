"""Which corporate action the notice is about."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Bilingual, Pattern, bilingual, ending
from avviso_parser.extract.vocabulary import VOCABULARY

EVENT_WORDS: Bilingual = {
    language: Pattern(r"\b(?:" + "|".join(f"(?P<{name}>{'|'.join(terms)})" for name, terms in events.items()) + r")\b")
    for language, events in VOCABULARY["events"].items()
}
# Words that come up in describing an event without being a second one.
_PART_OF = {
    "close_out": set(VOCABULARY["events"]["it"]),
    "demerger": {"share_assignment", "capital_increase", "bonus_issue", "conversion", "extraordinary_dividend"},
    "merger": {"share_assignment", "capital_increase", "conversion", "takeover"},
    "conversion": {"share_assignment", "capital_increase", "takeover"},
    "bonus_issue": {"capital_increase", "share_assignment"},
    "rights_issue": {"capital_increase", "share_assignment", "conversion"},
    "extraordinary_dividend": {"share_assignment"},
    "split": {"share_assignment"},
    "reverse_split": {"share_assignment"},
}
_FREE = bilingual(it=r"gratuit|senza esborso", en=r"\bfree\b|\bbonus\b")
_PAST = ending(
    it=r"\b(?:precedente|senza|nessun[ao]?|gia) (?:\w+ )?", en=r"\b(?:previous|earlier|without|no) (?:\w+ )?"
)


def _named(half: Half) -> list[tuple[str, Place, str | None]]:
    return [
        (str(found.lastgroup), found.span(), sentence.section)
        for found, sentence in half.find(EVENT_WORDS)
        if not _PAST[half.language].match(half.folded, 0, found.start())
    ]


def event_type(half: Half, context: Context) -> Iterator[Reading]:
    """From the title and the terms; two actions at once are `other`, since one ratio would not give their K."""
    named = _named(half)
    if not named:
        return
    opening = half.sentence_at(named[0][1][0]).place[1]
    leading = [(name, place) for name, place, section in named if section == "terms" or place[0] < opening]
    # In prose any sentence may name the action more precisely; and a close-out is told by its method.
    prose = not any(section == "terms" for _, _, section in named)
    leading += [(name, place) for name, place, _ in named if prose or name == "close_out"]
    first = dict(reversed(leading))
    kinds = set(first) - {part for name in first for part in _PART_OF.get(name, ()) if part != name}
    loose = False
    if kinds <= {"capital_increase", "share_assignment"} and "capital_increase" in kinds:
        free = _FREE[half.language].search(half.folded)
        kind, loose = ("bonus_issue", False) if free else ("rights_issue", True)
    elif len(kinds) == 1 and "takeover" not in kinds:
        kind = next(iter(kinds))
        loose = kind == "share_assignment"
    else:
        kind, loose = "other", len(kinds) == 1
    yield read("event.type", kind, *sorted(first[name] for name in kinds), loose=loose)
