"""One language's half of a notice, as sections and sentences."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from avviso_parser.extract.layout.labels import find_labels, opens_like_label
from avviso_parser.extract.layout.sentences import is_unfinished, sentence_ends
from avviso_parser.extract.text.offsets import LINE_BREAKS, Place, Text, join
from avviso_parser.extract.text.patterns import Bilingual, Match, Pattern
from avviso_parser.extract.tokens.dates import Mention, find_dates
from avviso_parser.extract.tokens.equations import Equation, find_equations
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import Language

_NAME_GOES_ON = Pattern(r"(?<=\p{Ll})(?:\s\p{Lu}\p{Ll}++){1,4}\s(?:ordinary\s)?shares")
# No real sentence is so long; the cap keeps the work per sentence bounded.
_LONGEST = 1500


class Sentence(NamedTuple):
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
    labels: dict[Place, str | None]
    cut_off: Place | None
    _found: dict[Pattern, list[tuple[Match, Sentence]]] = field(default_factory=dict)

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

    def dates_in(self, start: int, end: int) -> list[Mention]:
        """Those that start in the stretch."""
        return self.dates[slice(*(bisect_left(self.dates, edge, key=lambda m: m.start) for edge in (start, end)))]

    def equations_in(self, start: int, end: int) -> list[Equation]:
        """Those that reach into the stretch."""
        first = bisect_left(self.equations, start, key=lambda equation: equation.place[1])
        return self.equations[first : bisect_left(self.equations, end, key=lambda equation: equation.place[0])]

    def sentence_at(self, position: int) -> Sentence:
        return self.sentences[max(0, bisect_right(self._starts, position) - 1)]

    def before(self, sentence: Sentence) -> Sentence | None:
        """The previous sentence, if it is of the same section."""
        return None if sentence.opens_section else self.sentence_at(sentence.start - 1)

    def after(self, sentence: Sentence, count: int) -> list[Sentence]:
        index = bisect_right(self._starts, sentence.start)
        return self.sentences[index : index + count]

    def find(self, patterns: Bilingual) -> list[tuple[Match, Sentence]]:
        if (pattern := patterns[self.language]) not in self._found:
            self._found[pattern] = [(found, self.sentence_at(found.start())) for found in pattern.finditer(self.folded)]
        return self._found[pattern]

    def saying(self, patterns: Bilingual, *, or_in: str | None = None) -> list[Sentence]:
        """The sentences that match, and those of the section `or_in`."""
        found = {sentence.start: sentence for _, sentence in self.find(patterns)}
        found |= {sentence.start: sentence for sentence in self.sentences if or_in and sentence.section == or_in}
        return [found[start] for start in sorted(found)]


def _between(text: Text, start: int, end: int) -> Text:
    """What has landed between two pieces of a label, without the mark or the space that sets it apart."""
    return text.cut(start + (text.folded[start] in " :'"), end - (text.folded[end - 1] in " :'"))


def _with_labels_whole(text: Text, language: Language, wordings: Wordings) -> tuple[Text, dict[Place, str | None]]:
    """The text with each label's pieces brought together, and the section that each label opens."""
    parts: list[Text] = []
    labels: dict[Place, str | None] = {}
    done = shift = 0
    for label in find_labels(text, language, wordings):
        pieces = [(a - (text.plain[a - 1 : a] == "("), b + (text.plain[b : b + 1] == ")")) for a, b in label.pieces]
        start = max(done, pieces[0][0])
        labels[start + shift, start + shift + sum(end - begin + 1 for begin, end in pieces) - 1] = label.section
        if len(pieces) > 1:
            words = join((text.cut(*piece) for piece in pieces), " ").cut(0, -1)
            between = (_between(text, a[1], b[0]) for a, b in pairwise(pieces))
            whole = join([words, *between], "\n").cut(0, -1)
            parts += (text.cut(done, start), whole)
            shift, done = shift + len(whole) - (pieces[-1][1] - start), pieces[-1][1]
    return join([*parts, text.cut(done)], "") if parts else text, labels


def _label_and_gap(text: Text, label: Place) -> range:
    """A label and the start of its value are one sentence, whatever breaks stand between them."""
    gap = text.folded[label[1] : label[1] + 3]
    return range(label[0], label[1] + len(gap) - len(gap.lstrip(" :")))


def _stretches(folded: str, ends: set[int]) -> Iterator[Place]:
    """The text from one end to the next, in pieces within the cap. Only a space is ever left out between two."""
    start = 0
    for boundary in sorted(ends):
        while boundary - start > _LONGEST:
            space = folded.rfind(" ", start + 1, start + _LONGEST + 1)
            yield start, space if space > 0 else start + _LONGEST
            start = space + 1 if space > 0 else start + _LONGEST
        yield start, boundary + (folded[boundary : boundary + 1] not in " ")
        start = boundary + 1


def make_half(text: Text, language: Language, wordings: Wordings, *, ending: str | None = None) -> Half:
    """`ending` is the last character of the notice, given to the half that ends it.

    Where the notice stops in the middle of a sentence, that sentence is left out: its last word may be half a value.
    """
    text, labels = _with_labels_whole(text, language, wordings)
    sections = {start: section or "unknown" for (start, _), section in labels.items()}
    before_labels = {start - 1 for start in sections if start}
    settled = before_labels.union(*(_label_and_gap(text, place) for place in labels))
    ends = sentence_ends(text, settled, lambda start: opens_like_label(text, start, language, wordings))
    ends |= before_labels | {len(text)}
    sentences: list[Sentence] = []
    pieces: list[str] = []
    done, section = 0, None
    for start, end in _stretches(text.folded, ends):
        section = sections.get(start, section)
        words = text.folded[start:end]
        pieces += ("\n" * (start - done), words)
        done = end
        if words.strip(" •"):
            sentences.append(Sentence(words, start, section, start in sections or not sentences))
    folded, cut_off = "".join(pieces), None
    if (
        ending is not None
        and sentences
        and is_unfinished(text, sentences[-1].start + len(sentences[-1].text.rstrip()), ending in LINE_BREAKS)
    ):
        cut_off = sentences.pop().place
        folded = folded[: cut_off[0]]
    return Half(language, text, folded, sentences, labels, cut_off)
