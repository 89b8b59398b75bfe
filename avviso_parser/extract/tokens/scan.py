"""One pass over a half: its pieces are looked up, and those that belong together become one token."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from decimal import Context, Decimal
from itertools import accumulate, compress, count, pairwise
from typing import Any

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.text.dates import Mention, date_at
from avviso_parser.extract.text.numbers import to_number
from avviso_parser.extract.text.offsets import LINE_BREAKS, Place
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.extract.tokens.equations import find_equations
from avviso_parser.extract.tokens.lexicon import Lexicon
from avviso_parser.extract.tokens.names import Name, known_name, name_around
from avviso_parser.extract.tokens.pieces import CLAUSE, PIECE, digits_of
from avviso_parser.extract.tokens.rules import EDGE, compiled
from avviso_parser.extract.tokens.stream import Clause, Tokens

_ADDRESS = Pattern(r"(?r)(?:https?://|www\.|[\w.+-]{1,64}@|(?:\w{1,30} )?[\w./-]{1,200}\.htm)")
_ADDRESS_GOES_ON = Pattern(r"[^\s,;)>]{0,300}")
# Without such a word, "1:10" is a ratio.
_TIME_OF_DAY = Pattern(
    r"(?:(?<=\b(?:ore|by|from|until) )\d\d?:[0-5]\d|(?<=\bore )\d\d?\.[0-5]\d"
    r"|\b\d\d?[:.][0-5]\d(?= ?(?:[ap]\.?m|ces?t)\b))(?!\d)"
)
_OF_THE_CLOCK = (" ore ", ":0", ":1", ":2", ":3", ":4", ":5", ".m.", " cet", " cest")
_SIDES = {"k": "K_EQUATION", "price": "PRICE_EQUATION", "lot": "LOT_EQUATION", "base": "LOT_EQUATION"}
# Whatever the caller's decimal context.
_EXACT = Context(prec=100)
# Stands for a piece that has gone into the token before it.
_GONE = ""
_AFTER_A_LABEL = (" ", *LINE_BREAKS)

_IN_WORDS = "SPELLED ( AND? SPELLED ){1,8}"
_SAID_TWICE = "DIGITS BRACKET SPELLED UNBRACKET | SPELLED BRACKET DIGITS UNBRACKET"
_MONEY = (
    "( sum:NUMBER unit:EURO|CURRENCY (! DIGITS -EURO|CURRENCY ) | unit:EURO|CURRENCY sum:DIGITS (! CENTS )"
    " | sum:NUMBER unit:EURO|CURRENCY ) ( AND cents:NUMBER CENTS )? | cents:NUMBER CENTS ( OF unit:CURRENCY )?"
)


class _Pieces:
    """The pieces of a half, side by side in lists, while some are joined."""

    def __init__(self, marked: str, half: Half, lexicon: Lexicon) -> None:
        self.half, self.lexicon, self.dictionary = half, lexicon, lexicon.dictionary(half.language)
        parts = PIECE.split(marked)
        # The marked text has one more character ahead of the first clause.
        offsets = list(accumulate(map(len, parts), initial=-1))
        written = parts[1::2]
        # An article has no word and no code, and is left out.
        words = list(map(self.dictionary.words.__getitem__, written))
        self.words = list(filter(None, words))
        self.codes = list(map(self.dictionary.codes.__getitem__, compress(written, words)))
        self.starts = list(compress(offsets[1::2], words))
        self.ends = list(compress(offsets[2::2], words))
        self.values: dict[int, Any] = {}

    def join(self, first: int, end: int, code: str) -> None:
        self.codes[first:end] = self.words[first:end] = [_GONE] * (end - first)
        self.codes[first] = code
        self.ends[first] = self.ends[end - 1]

    def claim(self, place: Place, concepts: str, value: object = None) -> None:
        """Make one token of a stretch of the text, unless part of it is in another already."""
        first, end = bisect_right(self.ends, place[0]), bisect_left(self.starts, place[1])
        words = self.words[first:end]
        if words and _GONE not in words and CLAUSE not in words:
            self.join(first, end, self.lexicon.code(concepts.split()))
            self.starts[first], self.values[place[0]] = place[0], value
            self.ends[first:end] = [place[1]] * (end - first)

    def marked_as(self, names: str) -> Iterator[int]:
        """Those that are still so when their turn comes."""
        wanted = self.lexicon.characters[names]
        found = list(compress(count(), map(wanted.__contains__, self.codes)))
        return (index for index in found if self.codes[index] in wanted)

    def close_up(self) -> str:
        kept = self.codes
        self.codes, self.words = list(filter(None, kept)), list(compress(self.words, kept))
        self.starts, self.ends = list(compress(self.starts, kept)), list(compress(self.ends, kept))
        return "".join(self.codes)


def _marked(half: Half) -> str:
    """The half with a mark before each clause, and a colon after each label."""
    plain = half.text.plain
    for _, end in half.labels:
        if plain[end : end + 1] in _AFTER_A_LABEL and plain[end + 1 : end + 2] != ":":
            plain = f"{plain[:end]}:{plain[end + 1 :]}"
    pieces, done = list[str](), -1
    for sentence in half.sentences:
        start, end = sentence.place
        if start == done:  # No space parts the two, so the mark takes the place of a character.
            pieces[-1], done = pieces[-1][:-1], done - 1
        pieces.append(CLAUSE.rjust(start - done) + plain[start:end])
        done = end
    marked = "".join(pieces) + CLAUSE
    for mark in LINE_BREAKS:
        marked = marked.replace(mark, " ")
    return marked


def _addresses(folded: str) -> Iterator[Place]:
    for sign in ("://", "www.", "@", ".htm"):
        end = 0
        while (position := folded.find(sign, end)) >= 0:
            end = position + len(sign)
            if (start := _ADDRESS.match(folded, 0, end)) and (rest := _ADDRESS_GOES_ON.match(folded, end)):
                end = rest.end()
                yield start.start(), end


def _equations(pieces: _Pieces, text: str) -> None:
    for equation in find_equations(text):
        if equation.is_formula:
            pieces.claim(equation.place, f"EQUATION {_SIDES.get(equation.left or '', '')}", equation)


def _dates(pieces: _Pieces, text: str) -> None:
    for index in pieces.marked_as("MONTH_NAME|DATE_SHAPE"):
        mention: Mention | None = date_at(text, pieces.starts[index], pieces.ends[index], pieces.half.text.plain)
        if mention:
            pieces.claim((mention.start, mention.end), "DATE" if mention.day is not None else "MONTH", mention)


def _phrases(pieces: _Pieces) -> None:
    words, openings, phrases = pieces.words, pieces.dictionary.openings, pieces.dictionary.phrases
    for index in list(compress(count(), map(openings.__contains__, pairwise(words)))):
        for length in openings.get((words[index], words[index + 1]), ()):
            if code := phrases.get(tuple(words[index : index + length])):
                pieces.join(index, min(index + length, len(words)), code)
                break


def _is_within(places: list[Place], position: int) -> bool:
    following = bisect_left(places, (position + 1,))
    return following > 0 and position < places[following - 1][1]


def _end_of_any_name(pieces: _Pieces, start: int) -> int:
    """A date, or the "of" ahead of the cover's company, as in "STRUCTURE OF ALFA"."""
    days, names = pieces.lexicon.characters["DATE"], pieces.lexicon.characters["NAME"]
    for index, code in enumerate(pieces.codes[start : start + 12], start):
        if code in days:
            return index
        if code in names and pieces.words[index - 1] == "of":
            return index - 1
    return -1


def _names(pieces: _Pieces, text: str, vouching: str) -> None:
    labels = sorted(pieces.half.labels)
    leads = pieces.lexicon.characters["SHARE|ON"]
    # In a text without capitals, only the word before shows that a name starts.
    uncased = pieces.half.text.plain.islower()
    for index in pieces.marked_as("UNKNOWN" if uncased else "CAPITALISED"):
        start = pieces.starts[index]
        if uncased and leads.isdisjoint(pieces.codes[max(0, index - 3) : index]):
            continue
        if pieces.words[index] != _GONE and not _is_within(labels, start):
            free = index
            while free > max(0, index - 4) and pieces.words[free - 1] not in (_GONE, CLAUSE):
                free -= 1
            since = pieces.ends[free - 1] if free else 0
            opens = pieces.words[index - 1] in (CLAUSE, ":", "\t", ":\t", "•")
            until = pieces.starts[_end_of_any_name(pieces, index)]
            if name := name_around(pieces.half.text.plain, text, start, (since, until), vouching, opens):
                _claim_name(pieces, name)


def _claim_name(pieces: _Pieces, name: Name) -> None:
    """A name takes the phrases that lie within it: the Cassa di Risparmio di Lucca has no savings shares."""
    first, end = bisect_right(pieces.ends, name.place[0]), bisect_left(pieces.starts, name.place[1])
    shaped = pieces.lexicon.characters["EQUATION|ADDRESS|ARTICLE|CLAUSE"]
    if first < end and shaped.isdisjoint(pieces.codes[first:end]):
        pieces.words[first:end] = " " * (end - first)
        pieces.claim(name.place, "NAME", name)


def _figure(pieces: _Pieces, index: int) -> Decimal | None:
    word = pieces.half.text.folded[pieces.starts[index] : pieces.ends[index]]
    return to_number(digits_of(word) or word, pieces.half.language)


def _numbers(pieces: _Pieces, codes: str) -> str:
    """Numbers in several words, and those that are said in both digits and words."""
    lexicon, joined = pieces.lexicon, False
    for found in compiled(_IN_WORDS, lexicon).finditer(codes) if pieces.half.language == "en" else ():
        words = pieces.half.text.folded[pieces.starts[found.start()] : pieces.ends[found.end() - 1]]
        if to_number(words, "en") is not None:
            pieces.join(*found.span(), lexicon.code(("NUMBER", "SPELLED", "SPELLED_COUNT")))
            joined = True
    codes = pieces.close_up() if joined else codes
    for found in compiled(_SAID_TWICE, lexicon).finditer(codes):
        if _figure(pieces, found.start()) == _figure(pieces, found.start() + 2):
            pieces.codes[found.start() + 1 : found.end()] = [_GONE] * 3
            joined = True
    return pieces.close_up() if joined else codes


def _sums(pieces: _Pieces, codes: str) -> str:
    lexicon = pieces.lexicon
    if not any(code in codes for code in lexicon.characters["EURO|CURRENCY|CENTS"]):
        return codes
    for found in compiled(_MONEY, lexicon).finditer(codes):
        whole, cents = (_figure(pieces, found.start(part)) if found[part] else 0 for part in ("sum", "cents"))
        if whole is not None and cents is not None:
            foreign = found["unit"] in lexicon.characters["CURRENCY"]
            pieces.values[pieces.starts[found.start()]] = (
                _EXACT.add(whole, Decimal(f"{cents}e-2")) if found["cents"] else whole
            )
            pieces.join(*found.span(), lexicon.code(("FOREIGN_SUM" if foreign else "SUM",)))
    return pieces.close_up() if _GONE in pieces.codes else codes


def _clauses(half: Half, codes: str, starts: list[int]) -> list[Clause]:
    clauses, start = [], 1
    label_ends = dict(half.labels.keys())
    for number, sentence in enumerate(half.sentences):
        end = codes.index(EDGE, start)
        body = bisect_left(starts, label_ends.get(sentence.place[0], 0), start, end)
        clauses.append(Clause(number, start, body, end, sentence.section, sentence.opens_section, sentence.place))
        start = end + 1
    return clauses


def scan(
    half: Half, lexicon: Lexicon, company: str | None = None, subject: str | None = None, *, other_names: bool = True
) -> Tokens:
    """The cover's `company` is a name wherever it stands, and its `subject` vouches for others."""
    marked = _marked(half)
    pieces = _Pieces(marked, half, lexicon)
    # Folded, with a line end between clauses, so that no shape reaches from one into the next.
    text = "\n".join(half.text.folded[a + 1 : b] for a, b in pairwise(p - 1 for p in _edges(marked)))
    text = text.rjust(len(text) + marked.index(CLAUSE))
    for place in _addresses(text):
        pieces.claim(place, "ADDRESS")
    for time in _TIME_OF_DAY.finditer(text) if any(sign in text for sign in _OF_THE_CLOCK) else ():
        pieces.claim(time.span(), "PLAIN")
    for name in known_name(half.text.plain, text, company):
        _claim_name(pieces, name)
    _equations(pieces, text)
    _dates(pieces, text)
    _phrases(pieces)
    if other_names:
        _names(pieces, text, f"{company} | {subject}")
    codes = _sums(pieces, _numbers(pieces, pieces.close_up())).replace(lexicon.code(("CLAUSE",)), EDGE)
    clauses = _clauses(half, codes, pieces.starts)
    return Tokens(half, half.language, lexicon, codes, pieces.starts, pieces.ends, pieces.values, clauses)


def _edges(marked: str) -> Iterator[int]:
    position = -1
    while (position := marked.find(CLAUSE, position + 1)) >= 0:
        yield position
