"""Where a company's name starts and ends in running text. `text` is `plain` folded, with a line end between clauses."""

from collections.abc import Iterator
from typing import NamedTuple

from avviso_parser.extract.lexicon import table
from avviso_parser.extract.text.offsets import CELL, LINE_BREAKS, PARAGRAPH, UNKNOWN, Place, fold
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.models.names import LEGAL_FORMS, name_key, name_words

_WORD = Pattern(
    rf"(?:[a-z]\.){{2,}}(?:[a-z]\b)?|\b(?:[a-z]|co|inc|ltd)\.(?!\w)"
    rf"|[\w&{UNKNOWN}]+(?:['.+/&-][\w{UNKNOWN}]+)*(?:'(?= ))?|-(?= )"
)
_WORD_BEFORE = Pattern(
    r"(?r)(?<![\w.])(?P<word>(?:L')?\p{Lu}[\w.]*|\d{1,4})(?P<link>(?:\s(?:d[ie]|de[il]|delle|della|e|&))?\s(?:d'|dell')?|['-])"
)
_PARTICLES = frozenset(table("names")["particles"].split())
_NOT_IN_A_NAME = frozenset(table("names")["ending"].split())
_ARTICLES = ("il", "lo", "la", "le")
_FIGURE = Pattern(r"\d+(?:[., ]\d|/| (?:nuov|new|azion))")
_LINE_ENDS = Pattern(r"(?: (?:d[aei]|de[ilnr]|della|delle|e|&))?(?:[\n\v\f]|\Z)")
_LONGEST = 10
# How many characters on either side are searched for a name's other mentions. The bound keeps the time linear.
_NEAR = 6000


class Name(NamedTuple):
    """`closed` is false where a line ends after it, so that it may go on elsewhere."""

    written: str
    place: Place
    closed: bool

    @property
    def key(self) -> str:
        return name_key(self.written)


def _name(plain: str, start: int, end: int) -> Name:
    written = " ".join(plain[start:end].split())
    return Name(written, (start, end), not _LINE_ENDS.match(plain, end) or written.endswith("."))


def _run(plain: str, text: str, start: int, until: int) -> tuple[list[int], list[int]]:
    """The ends of the words that may belong to the name, and those of them where it may well stop early."""
    ends: list[int] = []
    stops: list[int] = []
    # In a title, as in a text without capitals, letter case does not show where the name ends.
    uncased = plain[start].islower() and plain[max(0, start - _NEAR) : start + _NEAR].islower()
    in_title = uncased or plain[max(0, start - 8) : start].isupper()
    position = start
    while len(ends) < _LONGEST and (token := _WORD.match(text, position, until)):
        word, written, end = token[0], plain[position : token.end()], token.end()
        head, _, tail = word.partition("'")
        class_letter = len(word) == 1 and bool(ends) and written.isupper() and not plain[end + 1 : end + 3].isupper()
        if word in _PARTICLES and not class_letter and (ends or not written[0].isupper()):
            if not ends:
                break
        elif (
            word in _NOT_IN_A_NAME
            or (ends and head in ("l", "dell", "all", "nell") and tail in _NOT_IN_A_NAME)
            or (word == "a" and not class_letter and text[end : end + 1] == " ")
            or (word.isdigit() and bool(ends) and ends[-1] + 1 < position)
            or _FIGURE.match(text, position)
            or (written.islower() and not uncased and not word[0].isdigit())
        ):
            break
        else:
            ends.append(end)
            if word.replace(".", "") in LEGAL_FORMS and len(ends) > 1:
                break
            if (in_title and not written.istitle()) or word.endswith(".") or plain[end : end + 1] in LINE_BREAKS:
                stops.append(end)
        if text[end : end + 1] != " " or plain[end] in CELL + PARAGRAPH:
            break
        position = end + 1
    return ends, stops


def is_vouched_for(text: str, place: Place, cover: str) -> bool:
    """The same words stand on the cover, or elsewhere in the half."""
    written = text[slice(*place)]
    if (
        text.find(written, max(0, place[0] - _NEAR), place[0]) >= 0
        or text.find(written, place[1], place[1] + _NEAR) >= 0
    ):
        return True
    return f" {' '.join(name_words(written))} " in f" {' '.join(name_words(cover))} "


def _end(plain: str, text: str, start: int, cover: str, until: int) -> int:
    """Where letter case or a line break leaves the end open, the longest name that is vouched for wins."""
    ends, stops = _run(plain, text, start, until)
    options = sorted({*stops, *ends[-1:]}, reverse=True) or [start]
    return next((end for end in options if len(options) == 1 or is_vouched_for(text, (start, end), cover)), options[0])


def _start(plain: str, text: str, start: int, since: int, cover: str) -> int:
    """Back over words with a capital that mean something else too, as in "Nuova Banca" or "La Perla"."""
    while before := _WORD_BEFORE.match(plain, since, start):
        word, place = text[slice(*before.span("word"))], (before.start(), start + 2)
        if word in _NOT_IN_A_NAME or (word in _PARTICLES and word not in _ARTICLES) or "\n" in text[slice(*place)]:
            break
        # A sentence or a line may start with any word in capitals.
        in_a_sentence = before["word"].istitle() and text[max(0, before.start() - 2) : before.start()][:1].isalpha()
        is_sure = in_a_sentence and (plain[before.start() - 1] == " " or before["link"] == "'")
        if not is_sure and f" {' '.join(name_words(text[before.start() : start]))} " not in f" {fold(cover)} ":
            break
        start = before.start()
    return start


def name_around(plain: str, text: str, position: int, bounds: Place, cover: str, opens_clause: bool) -> Name | None:
    """The name that has the word at `position`, and lies within `bounds`."""
    start = _start(plain, text, position, bounds[0], cover)
    name = _name(plain, start, _end(plain, text, start, cover, bounds[1]))
    if name.place[1] <= position or UNKNOWN in name.written or not any(map(str.isalpha, name.written)):
        return None
    # Any sentence starts with a capital.
    if not (opens_clause and name.written.istitle() and name.written.isalpha()):
        return name
    near = max(0, start - _NEAR), start + _NEAR
    is_known = f" {name.written.lower()} " in f" {fold(cover)} " or (
        text.count(fold(name.written), *near) > 1 and plain.find(name.written.lower(), *near) < 0
    )
    return name if is_known else None


def known_name(plain: str, text: str, company: str | None) -> Iterator[Name]:
    """The cover's company is taken whole, whatever words it is made of, unless a longer name starts with it."""
    known, end = fold(company or ""), 0
    while known and (start := text.find(known, end)) >= 0:
        end = start + len(known)
        if text[start - 1 : start].isalnum() or text[end : end + 1].isalnum():
            continue
        if text[end : end + 1] == " " and not plain[end + 1 : end + 2].islower():
            longer = _end(plain, text, start, known, len(text))
            if longer > end and name_key(text[start:longer]) != name_key(known):
                end = longer
        yield _name(plain, start, end)


def with_legal_form(plain: str, text: str, name: Name) -> Name:
    following = _WORD.match(text, name.place[1] + 1)
    if not following or following[0].replace(".", "") not in LEGAL_FORMS:
        return name
    return _name(plain, name.place[0], following.end())


def best_spelling(plain: str, text: str, written: str) -> str:
    """Titles are in capitals; the running text has the name as its owner writes it."""
    folded = fold(written)
    start = text.find(folded) if written.isupper() else -1
    while start >= 0:
        spelling = " ".join(plain[start : start + len(folded)].split())
        if not (spelling.isupper() or spelling.islower() or text[start - 1 : start].isalnum()):
            return spelling
        start = text.find(folded, start + 1)
    return written
