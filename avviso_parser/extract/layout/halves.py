"""One language's half of a notice, as sections and sentences."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from avviso_parser.extract.layout.labels import find_labels, opens_like_label
from avviso_parser.extract.layout.sentences import is_unfinished, sentence_ends
from avviso_parser.extract.text.offsets import LINE_BREAKS, Place, Text, join
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import Language

# No real sentence is so long; the cap keeps the work per sentence bounded.
_LONGEST = 1500


class Sentence(NamedTuple):
    """`section` is None ahead of the first label."""

    place: Place
    section: str | None
    opens_section: bool


@dataclass(frozen=True)
class Half:
    """`labels` has None for a label that is not known. `cut_off` is a last sentence that stops short."""

    language: Language
    text: Text
    sentences: list[Sentence]
    labels: dict[Place, str | None]
    cut_off: Place | None


def one_sentence(language: Language, text: Text) -> Half:
    """A text that has no rows, such as a subject, as a half that can be scanned."""
    return Half(language, text, [Sentence((0, len(text)), None, True)] if text.folded.strip() else [], {}, None)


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
    section = None
    for start, end in _stretches(text.folded, ends):
        section = sections.get(start, section)
        if text.folded[start:end].strip(" •"):
            sentences.append(Sentence((start, end), section, start in sections or not sentences))
    cut_off = None
    if ending is not None and sentences:
        start, end = sentences[-1].place
        if is_unfinished(text, start + len(text.folded[start:end].rstrip()), ending in LINE_BREAKS):
            cut_off = sentences.pop().place
    return Half(language, text, sentences, labels, cut_off)
