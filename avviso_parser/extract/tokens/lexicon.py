"""The lexicon: from words and phrases to concepts, and from each set of concepts to one character."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Set
from functools import cache, cached_property, lru_cache, reduce
from operator import or_
from typing import TypeVar

from avviso_parser.extract.lexicon import concepts, table
from avviso_parser.extract.text.offsets import fold
from avviso_parser.extract.tokens.pieces import SHAPES, number_concepts, shape_of, split_words
from avviso_parser.extract.vocabulary import Wordings
from avviso_parser.models.base import LANGUAGES, Language

T = TypeVar("T")
Concepts = frozenset[str]
Entries = dict[str, Concepts]

_ENDINGS = {"it": ("a", "e", "i", "o"), "en": ("", "s", "es", "d", "ed", "ing")}
_FIRST_CODE = 0x100
_REMEMBERED = 50_000
_SHORTEST_STEM = 3


class Memo(dict[str, T]):
    """A table that fills itself, so that `map` can look up a whole text at the speed of a dict."""

    def __init__(self, work_out: Callable[[str], T]) -> None:
        self._work_out = work_out

    def __missing__(self, key: str) -> T:
        if len(self) > _REMEMBERED:
            self.clear()
        value = self[key] = self._work_out(key)
        return value


@cache
def members(name: str) -> Concepts:
    """The concepts that a name in a rule stands for: itself, or those of its group."""
    if name in table("groups")["groups"]:
        return frozenset().union(*map(members, table("groups")["groups"][name].split()))
    if name not in concepts() and not any(name in shape for shape in SHAPES):
        raise LookupError(f"the lexicon has no concept or group named {name}")
    return frozenset((name,))


def _with_choice_made(form: str) -> list[str]:
    before, closed, after = form.partition(")")
    head, _, choices = before.rpartition("(")
    return [head + choice + after for choice in choices.split("|")] if closed else [form.replace("(", "")]


def _forms(entry: str, language: str) -> Iterable[str]:
    """Every form of an entry such as "prezz~ di (esercizio|chiusura)"."""
    if "~" in entry:
        entry = entry.replace("~", f"({'|'.join(_ENDINGS[language])})")
    if "(" not in entry:
        return (entry,)
    forms = [entry]
    # From the innermost choice outwards.
    while any("(" in form for form in forms):
        forms = [each for form in forms for each in _with_choice_made(form)]
    return dict.fromkeys(forms)


class Dictionary:
    """One language's words. It knows the other language's too, where it has no word of that spelling."""

    def __init__(
        self, language: Language, own: Entries, other: Entries, same: dict[str, str], lexicon: "Lexicon"
    ) -> None:
        self._language, self._own, self._other, self._lexicon = language, own, other, lexicon
        listed = (other | own).items()
        self.phrases = {tuple(entry.split()): lexicon.code(found) for entry, found in listed if " " in entry}
        # How long the phrases are that each pair of words can start, the longest first.
        self.openings: dict[tuple[str, ...], list[int]] = {}
        for phrase in sorted(self.phrases, key=len, reverse=True):
            if len(phrase) not in (lengths := self.openings.setdefault(phrase[:2], [])):
                lengths.append(len(phrase))
        self.words: Memo[str] = Memo(lambda piece: _plain_word(piece, same))
        self.codes: Memo[str] = Memo(self._code)

    def _code(self, piece: str) -> str:
        """Empty for an article."""
        if not (word := self.words[piece]):
            return ""
        found = self._own.get(word) or shape_of(piece, word, self._language) or _by_stem(word, self._own)
        found = found or self._other.get(word) or _by_stem(word, self._other) or frozenset(("UNKNOWN",))
        # In a title, a plain word in capitals is just that.
        if piece[0].isupper() and ("UNKNOWN" in found or (found == {"PLAIN"} and not piece.isupper())):
            found |= {"CAPITALISED"}
        return self._lexicon.code(found)


def _by_stem(word: str, entries: Mapping[str, Set[str]]) -> Concepts | None:
    stems = (word[:length] + "*" for length in range(len(word), _SHORTEST_STEM - 1, -1))
    return next((frozenset(entries[stem]) for stem in stems if stem in entries), None)


def _plain_word(piece: str, same: dict[str, str]) -> str:
    lower = piece.lower()
    return same[lower] if lower in same else lower if lower.isascii() else fold(lower)


def _spellings(language: str) -> dict[str, str]:
    return {spelling: word for word, all in table("groups")["same"][language].items() for spelling in all.split()}


def _entries(language: Language, added: Wordings) -> Entries:
    same = _spellings(language)
    listed = [
        (concept, form)
        for concept, entries in concepts().items()
        for entry in entries.get(language, "").split(",")
        for form in _forms(entry.strip(), language)
    ]
    for own, concept, entry in added:
        for form in _forms(entry, language) if own == language else ():
            words = (_plain_word(piece, same) for piece in split_words(form))
            listed.append((concept, " ".join(words) + "*" * form.endswith("*")))
    entries: dict[str, set[str]] = defaultdict(set)
    for concept, form in listed:
        if " " in form or "\n" in form:
            entries[" ".join([word for written in form.split() if (word := same.get(written, written))])].add(concept)
        else:
            entries[same.get(form, form)].add(concept)
    openings = {entry[:_SHORTEST_STEM] for entry in entries if entry.endswith("*")}
    for word, found in entries.items():
        # An entry adds to what a word is by its stem or its shape: "annulla" amends, and cancels too.
        if " " not in word and "*" not in word:
            by_stem = _by_stem(word, entries) if word[:_SHORTEST_STEM] in openings else None
            found.update(by_stem or (), number_concepts(word, language))
    # A word that means something to a rule is not plain.
    return {entry: frozenset(found - {"PLAIN"} or found) for entry, found in entries.items() if entry}


class Lexicon:
    """Wordings that belong to the same concepts share a character, so a rule can be a pattern over such characters."""

    def __init__(self, added: Wordings) -> None:
        self._entries = {language: _entries(language, added) for language in LANGUAGES}
        kinds = {*SHAPES, *(found for entries in self._entries.values() for found in entries.values())}
        self._codes = {found: chr(_FIRST_CODE + n) for n, found in enumerate(sorted(kinds, key=sorted))}
        self.concepts = {code: found for found, code in self._codes.items()}
        self._dictionaries: dict[Language, Dictionary] = {}
        self.characters: Memo[frozenset[str]] = Memo(self._characters)
        # A set of tokens is also a number with a bit for each, so that `&` tells whether two sets have one in common.
        self._bit = {code: 1 << n for n, code in enumerate(self.concepts)}
        self.bits: Memo[int] = Memo(lambda names: self.bits_of(self.characters[names]))

    def bits_of(self, codes: Iterable[str]) -> int:
        return reduce(or_, map(self._bit.__getitem__, codes), 0)

    def code(self, names: Iterable[str]) -> str:
        return self._codes[frozenset(names)]

    @cached_property
    def _by_concept(self) -> dict[str, set[str]]:
        by_concept = defaultdict(set)
        for code, found in self.concepts.items():
            for concept in found:
                by_concept[concept].add(code)
        return by_concept

    def _characters(self, names: str) -> frozenset[str]:
        """Of the tokens that are one of "A|B"."""
        return frozenset().union(*(self._by_concept[each] for name in names.split("|") for each in members(name)))

    def dictionary(self, language: Language) -> Dictionary:
        if language not in self._dictionaries:
            (other,) = set(LANGUAGES) - {language}
            own = self._entries[language]
            same = {spelling: word for spelling, word in _spellings(other).items() if spelling not in own}
            self._dictionaries[language] = Dictionary(
                language, own, self._entries[other], same | _spellings(language), self
            )
        return self._dictionaries[language]


@lru_cache(maxsize=8)
def lexicon_with(added: Wordings = ()) -> Lexicon:
    return Lexicon(added)
