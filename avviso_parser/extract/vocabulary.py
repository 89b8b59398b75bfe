"""A user's vocabulary file: further labels, further words, and sentences that are routine."""

import os
import tomllib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from avviso_parser.errors import InputError
from avviso_parser.extract import lexicon
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.models.base import LANGUAGES

# Language, section or concept, and wording.
Wordings = tuple[tuple[str, str, str], ...]

# Words, with an ending or a choice of them as the lexicon allows. Four choices make at most a few hundred forms.
_ENTRY = Pattern(r"(?=.*\p{L})(?:\p{L}{3,}\*|[\p{L}' -]*(?:(?:~|\([\p{L} ]*(?:\|[\p{L} ]*){1,5}\))[\p{L}' -]*){0,4})$")


class Vocabulary(NamedTuple):
    labels: Wordings = ()
    words: Wordings = ()
    routine: Wordings = ()


BUILT_IN = Vocabulary()


def _texts(entries: object, name: str, what: str) -> list[str]:
    if not isinstance(entries, list) or not all(isinstance(entry, str) and entry.strip() for entry in entries):
        raise InputError(f'{name} must be a list of {what}s, such as {name} = ["New {what}"]')
    return entries


def _by_language(content: dict[str, Any], part: str) -> Iterator[tuple[str, Any]]:
    tables = content.get(part, {})
    for language, entries in tables.items() if isinstance(tables, dict) else [("", None)]:
        if language not in LANGUAGES or isinstance(entries, dict) == (part == "routine"):
            form = "it = […] and en = […] under [routine]" if part == "routine" else f"[{part}.it] or [{part}.en]"
            raise InputError(f"[{f'{part}.{language}'.rstrip('.')}] is not known; use {form}")
        yield language, entries


def _wordings(content: dict[str, Any], part: str, kind: str, known: Collection[str]) -> Wordings:
    from difflib import get_close_matches

    wordings = []
    for language, tables in _by_language(content, part):
        for name, entries in tables.items():
            if name not in known:
                near = get_close_matches(name.upper(), known, 3) if kind == "concept" else list(known)
                advice = f"choose from {', '.join(near)}" if near else "`avviso explain --tokens` shows those in use"
                raise InputError(f'there is no {kind} "{name}"; {advice}')
            wordings += [(language, name, entry) for entry in _texts(entries, name, part.removesuffix("s"))]
    return tuple(wordings)


def _vocabulary(content: dict[str, Any]) -> Vocabulary:
    if not content or set(content) - set(Vocabulary._fields):
        raise InputError(
            "a vocabulary file has [labels.it], [labels.en], [words.it], [words.en], [routine] and nothing else"
        )
    words = _wordings(content, "words", "concept", lexicon.concepts()) if "words" in content else ()
    for _, concept, entry in words:
        if not _ENTRY.match(entry):
            raise InputError(f'{concept}: "{entry}" should be a word or a phrase, with no figures or punctuation')
    routine = tuple(
        (language, "routine", sentence)
        for language, sentences in _by_language(content, "routine")
        for sentence in _texts(sentences, language, "sentence")
    )
    return Vocabulary(_wordings(content, "labels", "section", lexicon.table("labels")["it"]), words, routine)


def load_vocabulary(path: str | os.PathLike[str] | None) -> Vocabulary:
    if path is None:
        return BUILT_IN
    try:
        return _vocabulary(tomllib.loads(Path(path).read_text("utf-8-sig")))
    except InputError as problem:
        raise InputError(f"{path}: {problem}") from None
    except OSError as problem:
        raise InputError(f"{path}: {problem.strerror}") from None
    except ValueError as problem:
        raise InputError(f"{path}: not valid TOML in UTF-8: {problem}") from None
