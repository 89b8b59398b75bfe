"""One language's half of a notice, as sections and sentences."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from avviso_parser.extract.dates import Mention, find_dates
from avviso_parser.extract.equations import Equation, find_equations
from avviso_parser.extract.labels import find_labels
from avviso_parser.extract.patterns import Bilingual, Match, Pattern
from avviso_parser.extract.text import PARAGRAPH, Place, Text, join
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import Language

_BOUNDARY = Pattern(
    r"""(?<=[.;!?]["')]?)\s|\v|\s(?=•)|[\n\f](?=(?:[-*](?! (?:[Kk1]\b(?![.,]\d)|D|[\d.,]+ ?[-)]))|\d\d?[.)]"""
    r"""|[a-z]\))\s\S|[^\t\n\v\f]{1,60}\t)"""
)
_ABBREVIATION = Pattern(
    r"(?r)(?:(?<![\w\"'/×*+-]|[×*/1] )[a-jl-w]"
    r"|\b(?:n[nor]|nos|num|artt?|cfr?|ord|risp|lett|par|prot|rif|ref|tel|co|inc|ltd"
    r"|f\.lli|ing|gen|jan|feb|mar|apr|giu|lug|ago|aug|sett?|sept?|ott|oct|nov|dic|dec))\."
)
# A sentence does not end on one of these.
_OPEN_END = Pattern(
    r"(?r)(?:[,=×*/(+'-]|(?<![\w.,/] ?)1|(?<=[a-z)] )1"
    r"|\b(?:di|del|della|dei|delle|dal|al|alla|il|la|le|e|ed|o|in|su|per|con|da|una?|ogni|ovvero|oppure"
    r"|azioni|ordinarie|of|on|the|to|an|and|or|by|for|at|dated|if|nr?\.|no\.)) ?"
)
_NAME_GOES_ON = Pattern(r"(?<=\p{Ll})(?:\s\p{Lu}\p{Ll}++){1,4}\s(?:ordinary\s)?shares")
_LINE = Pattern(r"[^\n\v\f]+")
_ROW_END = Pattern(r"(?<=\d[.,]\d{3,8}|\d ?\p{L}{3,9} \d{4})\s\p{Lu}\p{Ll}+ (?!shares)")
_SHORT_LINE = 0.4
_WIDEST_LINE = 100
_ROW = Pattern(r"[^\t\n\v\f]{1,60}\t")
_GOES_ON = Pattern(
    r"(?<=\d(?:st|nd|rd|th)?\s)\p{L}{3,9},?\s\d{4}|[\p{Ll}\d=×/(),:]|[*+-] ?[\dKD]|[Kk]\b(?! ?=)"
    r"|[AEP](?:ex|cum)\b(?! ?=)"
)
_FULL_STOP = Pattern(r"""(?r)(?<!(?<![\d.,])\d{1,3})[.;!?]["')]?\s*""")
# No real sentence is so long; the cap keeps the work per sentence bounded.
_LONGEST = 1500


@dataclass(frozen=True)
class Sentence:
    """`text` is folded. `section` is None ahead of the first label."""

    text: str
    start: int
    section: str | None
    opens_section: bool

    @property
    def place(self) -> Place:
        return self.start, self.start + len(self.text)

    def at(self, where: Match | Place) -> Place:
        start, end = where if isinstance(where, tuple) else where.span()
        return self.start + start, self.start + end


@dataclass(frozen=True)
class Half:
    """`folded` has a newline between sentences and nowhere else."""

    language: Language
    text: Text
    folded: str
    sentences: list[Sentence]
    unknown_labels: list[Place]
    cut_off: Place | None

    @cached_property
    def _starts(self) -> list[int]:
        return [sentence.start for sentence in self.sentences]

    @cached_property
    def dates(self) -> list[Mention]:
        # "17 August Life Sciences shares" counts shares.
        return [m for m in find_dates(self.folded) if m.year or not _NAME_GOES_ON.match(self.text.plain, m.end)]

    @cached_property
    def equations(self) -> list[Equation]:
        return list(find_equations(self.folded))

    @cached_property
    def undated(self) -> str:
        """`folded` with its dates blotted out, for rules that look for other figures."""
        pieces, done = [], 0
        for mention in self.dates:
            if mention.start >= done and (mention.day or mention.year):
                pieces += [self.folded[done : mention.start], "@" * (mention.end - mention.start)]
                done = mention.end
        return "".join(pieces) + self.folded[done:]

    def sentence_at(self, position: int) -> Sentence:
        return self.sentences[max(0, bisect_right(self._starts, position) - 1)]

    def before(self, sentence: Sentence) -> Sentence | None:
        """The previous sentence, if it is of the same section."""
        return None if sentence.opens_section else self.sentence_at(sentence.start - 1)

    def after(self, sentence: Sentence, count: int) -> list[Sentence]:
        index = bisect_right(self._starts, sentence.start)
        return self.sentences[index : index + count]

    def find(self, patterns: Bilingual) -> Iterator[tuple[Match, Sentence]]:
        for found in patterns[self.language].finditer(self.folded):
            yield found, self.sentence_at(found.start())

    def saying(self, patterns: Bilingual, *, or_in: str | None = None) -> list[Sentence]:
        """The sentences that match, and those of the section `or_in`."""
        found = {sentence.start: sentence for _, sentence in self.find(patterns)}
        found |= {sentence.start: sentence for sentence in self.sentences if or_in and sentence.section == or_in}
        return [found[start] for start in sorted(found)]


def _with_labels_whole(text: Text, language: Language, wordings: Wordings) -> tuple[Text, dict[Place, str | None]]:
    """The text with each label's pieces brought together, and the section that each label opens."""
    parts: list[Text] = []
    labels: dict[Place, str | None] = {}
    done = length = 0
    for label in find_labels(text, language, wordings):
        pieces = [(a - (text.plain[a - 1 : a] == "("), b + (text.plain[b : b + 1] == ")")) for a, b in label.pieces]
        start = max(done, pieces[0][0])
        if start > done:
            parts.append(text.cut(done, start))
            length += start - done
        labels[length, length + sum(end - begin + 1 for begin, end in pieces) - 1] = label.section
        done = start
        if len(pieces) > 1:
            between = [text.cut(a[1] + 1, b[0] - 1) for a, b in pairwise(pieces)]
            whole = join(
                [join((text.cut(*piece) for piece in pieces), " ").cut(0, -1), join(between, "\n").cut(0, -1)], "\n"
            )
            parts.append(whole.cut(0, -1))
            length, done = length + len(whole) - 1, pieces[-1][1]
    parts.append(text.cut(done))
    return Text("".join(part.plain for part in parts), [o for part in parts for o in part.offsets]), labels


def _label_and_gap(text: Text, label: Place) -> range:
    """A label and the start of its value are one sentence, whatever breaks stand between them."""
    gap = text.folded[label[1] : label[1] + 3]
    return range(label[0], label[1] + len(gap) - len(gap.lstrip(" :")))


def _goes_on(text: Text, position: int) -> bool:
    return bool(_OPEN_END.match(text.folded, 0, position) or _GOES_ON.match(text.plain, position + 1))


def _ends_sentence(text: Text, position: int) -> bool:
    plain, folded = text.plain, text.folded
    if plain[position - 1] in ".;":
        if not _ABBREVIATION.match(folded, 0, position):
            return True
        if plain[position] != PARAGRAPH:
            return plain[position + 1 : position + 2] == "•"
    if _ROW.match(plain, position + 1) and plain[position] != " ":
        return not (_OPEN_END.match(folded, 0, position) or plain[position + 1].islower())
    if plain[position] == PARAGRAPH:
        return not _goes_on(text, position)
    return True


def _short_line_ends(text: Text) -> Iterator[int]:
    """A PDF has no blank lines or tabs; there, a line that stops well short of the others ends its paragraph or row."""
    lines = [found.span() for found in _LINE.finditer(text.plain)]
    short = _SHORT_LINE * min(_WIDEST_LINE, max((end - start for start, end in lines), default=0))
    for start, end in lines:
        ends_row = _ROW_END.match(text.plain, end)
        if (end - start < short or ends_row) and end + 1 < len(text) and not _goes_on(text, end):
            yield end


def _unfinished(text: Text, last: Sentence, ends_with_newline: bool) -> bool:
    end = last.start + len(last.text.rstrip())
    if _OPEN_END.match(text.folded, 0, end):
        return True
    finished = _FULL_STOP.match(text.folded, 0, end) and not _ABBREVIATION.match(text.folded, 0, end)
    return not (ends_with_newline or finished)


def make_half(text: Text, language: Language, wordings: Wordings, *, ending: str | None = None) -> Half:
    """`ending` is the last character of the notice, given to the half that ends it.

    Where the notice stops in the middle of a sentence, that sentence is left out: its last word may be half a value.
    """
    text, labels = _with_labels_whole(text, language, wordings)
    sections = {start: section or "unknown" for (start, _), section in labels.items()}
    unknown = [place for place, section in labels.items() if section is None]
    ends = {found.start() for found in _BOUNDARY.finditer(text.plain, 1) if _ends_sentence(text, found.start())}
    ends |= set(_short_line_ends(text))
    ends -= {position for place in labels for position in _label_and_gap(text, place)}
    ends |= {start - 1 for start in sections if start} | {len(text)}
    sentences: list[Sentence] = []
    pieces: list[str] = []
    start, section = 0, None
    for boundary in sorted(ends):
        while start <= boundary:
            end = min(boundary, start + _LONGEST)
            section = sections.get(start, section)
            pieces.append(text.folded[start:end])
            if pieces[-1].strip(" •"):
                sentences.append(Sentence(pieces[-1], start, section, start in sections or not sentences))
            start = end + 1
    folded, cut_off = "\n".join(pieces), None
    if ending is not None and sentences and _unfinished(text, sentences[-1], ending in "\n\v\f"):
        cut_off = sentences.pop().place
        folded = folded[: cut_off[0]]
    return Half(language, text, folded, sentences, unknown, cut_off)
