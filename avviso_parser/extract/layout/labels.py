"""Finding the labels of rows, also where a value has landed between their words."""

from dataclasses import dataclass, field
from functools import lru_cache

from avviso_parser.extract.lexicon import table
from avviso_parser.extract.text.offsets import BREAKS, CELL, LINE_BREAKS, Place, Text, fold
from avviso_parser.extract.text.patterns import Pattern, positions
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import Language

_WORD = Pattern(r"[a-z]+")
_IGNORED = frozenset("di del dell della dei delle degli d il l la le i nel the of to be".split())
# Where a label may start: a line, a cell, a sentence or a list item; or anywhere, in capitals or before a colon.
_OPENING = r"[\t\n\v\f.:;•](?:(?<=[\n\v\f])(?:-|\d\d?[.)]) |(?<=\s)|(?<=\S) )"
_BEFORE_CAPITAL, _BEFORE_LETTER = (Pattern(rf"{_OPENING}(?=\p{{{kind}}})") for kind in ("Lu", "L"))
# Only its start counts. It runs on to the last word in capitals, so that no letter of those is tried as a start.
_CAPITALS = Pattern(r"\p{Lu}(?<!\p{L}.|\p{Lu}[ ']\(?.)\p{Lu}{2,}+(?:[ ']\(?\p{Lu}++)*+")
_BEFORE_COLON = Pattern(r"(?r)\b\p{Lu}[\p{Ll}']{2,20}(?: [\p{Ll}']{1,20}| ISIN| K){0,4} ?")
_ANY_LABEL = Pattern(
    r"(?:\p{Lu}[\p{Lu}'()]*+(?:[ \n][\p{Lu}'()]{2,}+){0,12})(?=\s?:|\s(?:\p{Lu}'?\p{Ll}|\d)|\t)"
    r"|\p{Lu}[\p{L}'()]{2,}+(?: [\p{L}'()]++){0,4}(?= ?:[ \t]|\t)"
)
# A second word with a capital would make a name.
_CAPITALISED = Pattern(r"\p{Lu}\p{Ll}{2,20} (?!\p{Lu}\p{Ll}{3})[^\t\n\v\f]{1,40}")
_AFTER_CAPITALS = Pattern(r"(?r)(?:\b(?P<open>AND|OF|ON|E|DEI|DI|SUI?|STOCK)|\p{Lu}{2})\n")
_NOT_LABELS = ("dove", "where", "tel", "email", "e mail", "fax", "http", "per ", "for ", "con ", "with ")
# In words: how much of a value may stand between two pieces of its label.
_GAP = 30
_CLOSE_ENOUGH = 0.88
_LONGEST = 100


@dataclass
class _Node:
    section: str | None = None
    next: dict[str, "_Node"] = field(default_factory=dict)


@dataclass(frozen=True)
class Label:
    """`section` is None for a label that no rule knows."""

    section: str | None
    pieces: tuple[Place, ...]


@lru_cache(maxsize=4096)
def _stem(word: str) -> str:
    return word if len(word) < 4 else word.removesuffix("s").rstrip("aeio")


def _stems(label: str) -> list[str]:
    return [_stem(word[0]) for word in _WORD.finditer(fold(label)) if word[0] not in _IGNORED]


@lru_cache(maxsize=16)
def _known(language: Language, wordings: Wordings) -> tuple[_Node, dict[str, str]]:
    """The labels as a tree of word stems, and as whole strings."""
    labels = [(section, label) for section, entries in table("labels")[language].items() for label in entries]
    labels += [(section, label) for own, section, label in wordings if own == language]
    root, spellings = _Node(), {}
    for section, label in labels:
        node, stems = root, _stems(label)
        spellings[" ".join(stems)] = section
        for stem in stems:
            node = node.next.setdefault(stem, _Node())
        node.section = section
    return root, spellings


def opens_like_label(text: Text, start: int, language: Language, wordings: Wordings) -> bool:
    """Whether the words here open with a known label, capitalised as running text would not have it."""
    if not (found := _CAPITALISED.match(text.plain, start)):
        return False
    node = _known(language, wordings)[0]
    for stem in _stems(found[0]):
        if stem not in node.next:
            return False
        if (node := node.next[stem]).section:
            return True
    return False


class _Finder:
    def __init__(self, text: Text, root: _Node) -> None:
        self.plain, self.folded, self.root = text.plain, text.folded, root
        # In a text all in one case, capitals mark nothing.
        self.cased = not (text.plain.isupper() or text.plain.islower())

    def _in_capitals(self, start: int, end: int) -> bool:
        return self.cased and end - start > 1 and self.plain[start:end].isupper()

    def _ends_label(self, pieces: list[Place], words: int) -> bool:
        start, end = pieces[0][0], pieces[-1][1]
        after = self.plain[end : end + 4].lstrip("')")
        starts_line = start == 0 or self.plain[start - 1] in BREAKS
        capitals = self._in_capitals(start, end)
        in_title = words < 3 and capitals and _AFTER_CAPITALS.match(self.plain, 0, start)
        if in_title and in_title["open"]:
            return False
        if after.lstrip().startswith(":") or after.startswith(CELL) or len(pieces) > 1:
            return self.plain[start].isupper() or not self.cased
        ends_line = after[:1] in LINE_BREAKS
        if capitals:
            if in_title and ends_line:
                return False
            # One word in capitals is a label only on a line of its own; more must not run on into a title.
            return (
                (starts_line and ends_line)
                if words == 1
                else (ends_line or not after[1:4].isupper() or "=" in self.plain[end : end + 7])
            )
        after_sentence = start < 2 or self.plain[start - 2] in ".:" or self.plain[start - 1] != "\n"
        if self.cased:
            after_value = words > 1 and self.plain[start - 2].isdigit() and after[1:2].isupper()
            # In a PDF, only the capital of its first word sets a value apart from the label on its left.
            set_apart = ends_line or (words > 2 and after[1:3].istitle())
            return starts_line and set_apart and (after_sentence or after_value) and self.plain[start].isupper()
        return words > 2 or (words > 1 and starts_line and after_sentence)

    def at(self, start: int) -> Label | None:
        """The longest known label that starts here."""
        plain, folded = self.plain, self.folded
        if not (first := _WORD.match(folded, start)) or _stem(first[0]) not in self.root.next:
            return None
        node, best, words, skipped = self.root, None, 0, 0
        pieces: list[Place] = []
        capitals = self._in_capitals(start, start + 2)
        for word in _WORD.finditer(folded, start):
            begin, end = word.span()
            if capitals and pieces and plain[begin].islower() and skipped < _GAP:
                skipped += 1
                continue
            adjoins = bool(pieces) and not skipped and not folded[pieces[-1][1] : begin].strip(" '()-")
            if capitals:
                fits = plain[begin:end].isupper() and (end - begin > 1 or adjoins)
            else:
                fits = not pieces or adjoins or (not self.cased and plain[begin - 1] in LINE_BREAKS)
            following = node.next.get(_stem(word[0])) if fits else None
            if following or (fits and pieces and word[0] in _IGNORED):
                if adjoins:
                    pieces[-1] = (pieces[-1][0], end)
                else:
                    pieces.append((begin, end))
                skipped = 0
                if following:
                    node, words = following, words + 1
                    if node.section and self._ends_label(pieces, words):
                        best = Label(node.section, tuple(pieces))
                    if not node.next:
                        break
                continue
            skipped += 1
            # A piece in capitals that is not the next word belongs to a title or to another label.
            stray = capitals and fits and (adjoins or plain[begin - 1] in LINE_BREAKS) and end - begin > 4
            if not pieces or skipped > _GAP or stray or (self.cased and not capitals):
                break
        return best


def _unknown_at(text: Text, start: int, spellings: dict[str, str], in_title: bool) -> Label | None:
    """A label by its looks: misspelt, if it is close to a known one."""
    before = text.plain[max(0, start - 2) : start]
    if before[-1:] not in LINE_BREAKS and before != ". ":
        return None
    line = text.plain[start : start + _LONGEST]
    could_be = (line[:2].isupper() and not in_title) or ":" in line or CELL in line
    if not (could_be and (found := _ANY_LABEL.match(text.plain, start))):
        return None
    marked = text.plain[found.end() : found.end() + 2].lstrip(" ")[:1] in (":", CELL)
    if not marked and (in_title or len(found[0]) < 8 or (before[:1] not in ".:" and before[-1:] == "\n")):
        return None
    if text.folded.startswith(_NOT_LABELS, start) or (
        in_title and found[0].isupper() and text.plain[found.end()] != CELL
    ):
        return None
    from difflib import get_close_matches

    close = get_close_matches(" ".join(_stems(found[0])), spellings, 1, _CLOSE_ENOUGH)
    return Label(spellings[close[0]] if close else None, (found.span(),))


def find_labels(text: Text, language: Language, wordings: Wordings) -> list[Label]:
    root, spellings = _known(language, wordings)
    finder = _Finder(text, root)
    openings = (_BEFORE_CAPITAL if finder.cased else _BEFORE_LETTER).finditer(text.plain)
    starts = {found.end() for found in openings} | {int(text.plain[:1].isspace())}
    if finder.cased:
        starts |= {found.start() for found in _CAPITALS.finditer(text.plain)}
        colons = positions(text.plain, ":")
        starts |= {found.start() for colon in colons if (found := _BEFORE_COLON.match(text.plain, 0, colon))}
    labels: list[Label] = []
    done = 0
    for start in sorted(starts):
        initial = text.plain[start : start + 1]
        if start < done or not (initial.isupper() if finder.cased else initial.isalpha()):
            continue
        # Until the first known label, words in capitals are the title.
        if label := finder.at(start) or (_unknown_at(text, start, spellings, not labels) if finder.cased else None):
            # Straight after a label, words on a line of their own are its value.
            if labels and not text.folded[done:start].strip(" :") and label.section == "plain":
                continue
            labels.append(label)
            done = label.pieces[-1][1]
    return labels
