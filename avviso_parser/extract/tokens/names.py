"""Where a company's name starts and ends in running text."""

from dataclasses import dataclass

from avviso_parser.extract.layout.cover import Cover
from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.text.offsets import CELL, LINE_BREAKS, PARAGRAPH, UNKNOWN, Place, fold
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.extract.vocabulary import VOCABULARY
from avviso_parser.names import name_key, name_words

_LEAD_IN = Pattern(
    r'(?:[ :"]|(?:l[ea]|il|the|nuov[ae]|new(?:ly[ -]issued)?|di nuova emissione)'
    r"(?= (?:azion|titol|soc|ord|sav|pref|share|new|comp|benef|incorp))"
    r"|(?:azion[ei]|titol[oi]|shares?(?: (?:of|in|issued by))?|ordinari[aeo]|ordinary|savings?|preferred|preference"
    r"|privilegiat[ae]"
    r"|di risparmio|non convertibili|di nuova emissione|emesse da|della societa'?"
    r"|(?:della )?(?:beneficiaria|incorporante)|the|new"
    r"|beneficiary|company|gratuit[ae]|di)\b|l'(?=azione))*+"
)
_TOKEN = Pattern(
    rf"(?:[a-z]\.){{2,}}(?:[a-z]\b)?|\b(?:[a-z]|co|inc|ltd)\.(?!\w)"
    rf"|[\w&{UNKNOWN}]+(?:['.+/&-][\w{UNKNOWN}]+)*(?:'(?= ))?|-(?= )"
)
_PARTICLES = frozenset(VOCABULARY["names"]["particles"].split())
_FIGURE = Pattern(r"\d+[., ]\d")
_ARTICLES = ("il", "lo", "la", "le")
_NOT_IN_A_NAME = frozenset(VOCABULARY["names"]["ending"].split())
_LEGAL_FORMS = frozenset(("spa", "nv", "sa", "scpa", "srl", "sapa", "plc"))
_LONGEST = 10


@dataclass(frozen=True)
class Name:
    written: str
    place: Place
    closed: bool

    @property
    def key(self) -> str:
        return name_key(self.written)


def _run(half: Half, start: int) -> tuple[list[int], list[int]]:
    """The ends of the words that may belong to the name, and those of them where it may well stop early."""
    plain = half.text.plain
    ends: list[int] = []
    stops: list[int] = []
    lower_case = plain.islower()
    # In a title, as in a text without capitals, letter case does not show where the name ends.
    uncased = lower_case or plain[max(0, start - 8) : start].isupper()
    position = start
    while len(ends) < _LONGEST and (token := _TOKEN.match(half.folded, position)):
        word, written, end = token[0], plain[position : token.end()], token.end()
        head = word.partition("'")[0]
        class_letter = len(word) == 1 and bool(ends) and written.isupper() and not plain[end + 1 : end + 3].isupper()
        if (
            word in _PARTICLES
            and not class_letter
            and (ends or not (written[0].isupper() or (lower_case and word in _ARTICLES)))
        ):
            if not ends:
                break
        elif (
            word in _NOT_IN_A_NAME
            or (ends and head in ("l", "dell", "all", "nell") and word.partition("'")[2] in _NOT_IN_A_NAME)
            or (word == "a" and not class_letter and half.folded[end : end + 1] == " ")
            or (word.isdigit() and bool(ends) and ends[-1] + 1 < position)
            or _FIGURE.match(half.folded, position)
            or half.undated[position] == "@"
            or (written.islower() and not lower_case and not word[0].isdigit())
        ):
            break
        else:
            ends.append(end)
            if word.replace(".", "") in _LEGAL_FORMS and len(ends) > 1:
                break
            if (uncased and not written.istitle()) or word.endswith(".") or plain[end : end + 1] in LINE_BREAKS:
                stops.append(end)
        if half.folded[end : end + 1] != " " or plain[end] in CELL + PARAGRAPH:
            break
        position = end + 1
    return ends, stops


def vouched_for(half: Half, cover: Cover, place: Place) -> bool:
    """The same words stand on the cover, or elsewhere in the half."""
    words = " ".join(name_words(half.folded[slice(*place)]))
    on_cover = f" {' '.join(name_words(f'{cover.company} | {cover.subject}'))} "
    return f" {words} " in on_cover or half.folded.count(half.folded[slice(*place)]) > 1


def _extent(half: Half, position: int, cover: Cover) -> Place | None:
    lead_in = _LEAD_IN.match(half.folded, position)
    start = lead_in.end() if lead_in else position
    ends, stops = _run(half, start)
    # Where letter case or a line break leaves the end open, the longest name that is vouched for wins.
    options = sorted({*stops, *ends[-1:]}, reverse=True) or [start]
    end = next((end for end in options if len(options) == 1 or vouched_for(half, cover, (start, end))), options[0])
    # The cover's company is taken whole, whatever words it is made of, and without a legal form that the cover omits.
    known = fold(cover.company or "")
    found = half.text.folded.find(known, position, start + len(known)) if known else -1
    known_end = found + len(known)
    is_whole = found >= 0 and not half.folded[known_end : known_end + 1].isalnum()
    if is_whole and (known_end >= end or name_key(half.folded[found:end]) == name_key(known)):
        return found, known_end
    return (start, end) if ends else None


def name_at(half: Half, position: int, cover: Cover) -> Name | None:
    """The name that follows, past words such as "azioni ordinarie di"."""
    if (place := _extent(half, position, cover)) is None:
        return None
    start, end = place
    plain = half.text.plain
    written = " ".join(plain[start:end].split())
    if UNKNOWN in written or written.lower() in _PARTICLES or not any(map(str.isalpha, written)):
        return None
    return Name(written, (start, end), plain[end : end + 1] not in LINE_BREAKS or written.endswith("."))


def with_legal_form(half: Half, name: Name) -> Name:
    following = _TOKEN.match(half.folded, name.place[1] + 1)
    if not following or following[0].replace(".", "") not in _LEGAL_FORMS:
        return name
    place = name.place[0], following.end()
    return Name(" ".join(half.text.plain[slice(*place)].split()), place, True)


def best_spelling(half: Half, written: str) -> str:
    """Titles are in capitals; the running text has the name as its owner writes it."""
    folded, plain = fold(written), half.text.plain
    start = half.folded.find(folded) if written.isupper() else -1
    while start >= 0:
        spelling = " ".join(plain[start : start + len(folded)].split())
        if not (spelling.isupper() or spelling.islower() or half.folded[start - 1 : start].isalnum()):
            return spelling
        start = half.folded.find(folded, start + 1)
    return written
