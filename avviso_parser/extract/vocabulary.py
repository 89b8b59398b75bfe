"""Loading the built-in vocabulary, and a user's additions to its labels."""

import os
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from avviso_parser.errors import InputError

VOCABULARY: dict[str, Any] = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))

# Language, section and wording of each label that a user adds.
Wordings = tuple[tuple[str, str, str], ...]


class Vocabulary(NamedTuple):
    labels: Wordings = ()
    words: Wordings = ()
    routine: tuple[str, ...] = ()


BUILT_IN = Vocabulary()


def load_wordings(path: str | os.PathLike[str] | None) -> Vocabulary:
    if path is None:
        return BUILT_IN
    try:
        content = tomllib.loads(Path(path).read_text("utf-8-sig"))
    except OSError as problem:
        raise InputError(f"{path}: {problem.strerror}") from None
    except ValueError as problem:
        raise InputError(f"{path}: not valid TOML in UTF-8: {problem}") from None
    labels = content.pop("labels", None)
    if content or not isinstance(labels, dict):
        raise InputError(f"{path}: a vocabulary file has the tables [labels.it] and [labels.en] and nothing else")
    wordings = []
    for language, sections in labels.items():
        if language not in VOCABULARY["labels"] or not isinstance(sections, dict):
            raise InputError(f"{path}: [labels.{language}] is not known; use [labels.it] or [labels.en]")
        for section, entries in sections.items():
            if section not in (known := VOCABULARY["labels"][language]):
                raise InputError(f'{path}: there is no section "{section}"; choose from {", ".join(known)}')
            if not isinstance(entries, list) or not all(isinstance(entry, str) and entry.strip() for entry in entries):
                raise InputError(f'{path}: {section} must be a list of labels, such as {section} = ["New label"]')
            wordings += [(language, section, entry) for entry in entries]
    return Vocabulary(tuple(wordings))
