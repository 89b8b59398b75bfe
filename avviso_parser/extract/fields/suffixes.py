"""The letter that marks an adjusted series' code, the first time and after an earlier adjustment."""

from collections.abc import Iterator
from itertools import pairwise

from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens

SUFFIX, REPEAT = "isin_policy.suffix", "isin_policy.repeat_suffix"

# A letter after "azioni" or "class" is a class of shares, and a bare x may multiply.
_LETTER = Rule(
    "a letter on the code",
    "(<! SHARE|CATEGORY|NO ) (! (<= DIGITS|SYMBOL|LOT|K ) BARE ) (! BARE ( EQUALS|DIGITS|K ) ) LETTER (! SHARE )",
    it='Le serie avranno una "X" finale', en="The code will end in X", gives="X",
)  # fmt: skip
_AGAIN = Rule(
    "for series adjusted before",
    "(<! NOT|NO|NEVER ...2 ) ( ALREADY | EARLIER|FURTHER|SECOND ...1 ADJUSTMENT|TIME|EVENT|TRANSACTION"
    " | ADJUSTMENT EARLIER|BEFORE | TO|AT|ON|FOR|AFTER SECOND | ADJUSTED BEFORE|EARLIER|ONCE|AGAIN | AGAIN ADJUSTED )",
    it='Una "X" finale, o una "Y" se già rettificate', en='A final "X", or a "Y" if previously adjusted',
    gives="X, Y",
)  # fmt: skip
_A_SPECIAL_CASE = Rule(
    "for the other series",
    "( IF|WHERE | FOR THAT|SERIES|CONTRACT ) ...7 ADJUSTMENT|ADJUSTED | INSTEAD | OTHER (! CODE )",
    it='Una "X" finale, o "Y" per le serie reduci da una rettifica',
    en='A final "X", or "Y" for those that have had an adjustment', gives="X, Y",
)  # fmt: skip
_THIRD_TIME = Rule(
    "for a third adjustment", "THIRD_TIME | LETTER TO|AT|FOR (! FIRST|SECOND ) ORDINAL",
    it='Una "X" finale, o una "Z" alla terza rettifica', en='A final "X", or a "Z" if adjusted twice', gives="X",
)  # fmt: skip
_TURNS = (
    Rule("a plain turn to another case", "OR|WHILE|OTHERWISE|BUT",
         it='"Y" finale se già rettificate, altrimenti "X"', en='A final "Y" if already adjusted, otherwise "X"',
         gives="X, Y"),
    Rule("a slight turn", "COMMA|BRACKET|AND",
         it='Suffisso "X" ("Y" se già rettificate)', en='Suffix "X" ("Y" if already adjusted)', gives="X, Y"),
)  # fmt: skip
_HOW_IT_IS_SAID = Rule(
    "the words that part the two cases",
    "IF|WHILE|OTHERWISE|INSTEAD|BECOME|REPLACED|DOUBLED|CONDITION|UNAFFECTED|EXCEPT|OTHER"
    " | NOT|NO ...2 ADJUSTED|ADJUSTMENT|SUFFIX",
    it='La "X" finale diventa "Y" se la serie è già rettificata',
    en='The final "X" becomes "Y" if the series was already adjusted', gives="X, Y",
)  # fmt: skip


def _letter(found: Found) -> str:
    return found.tokens.written(found.start).strip("\"' ").upper()


def _parts(tokens: Tokens, clause: Clause, letters: list[Found]) -> Iterator[tuple[int, int, list[Found]]]:
    """The sentence in pieces, cut between its letters where it turns to another case."""
    turns = (next(iter(tokens.find(_TURNS, a.end, b.start)), None) for a, b in pairwise(letters))
    for start, end in pairwise([clause.start, *(turn.start for turn in turns if turn), clause.end]):
        if inside := [found for found in letters if start <= found.start < end]:
            yield start, end, inside


def suffixes(tokens: Tokens, context: Context) -> Iterator[Reading]:
    by_clause: dict[Clause, list[Found]] = {}
    for found in tokens.find(_LETTER):
        # '…, since the "X" is in use' gives a reason, not a suffix.
        is_reason = tokens.has("BECAUSE", max(found.clause.start, found.start - 3), found.start) and tokens.has(
            "COMMA", found.start - 4, found.start - 1
        )
        if not is_reason and (found.clause.row == "isin" or tokens.says(found.clause, "ON_CODES")):
            by_clause.setdefault(found.clause, []).append(found)
    first: list[Found] = []
    again: list[Found] = []
    cues: list[Found] = []
    for clause, letters in by_clause.items():
        named = set(map(_letter, letters))
        # Once the first suffix is known, a sentence that names it with another says what follows it.
        goes_on = bool(first) and _letter(first[0]) in named and len(named) > 1 and not again
        for start, end, inside in _parts(tokens, clause, letters):
            # After '"X" becomes "Y"', '"Y" becomes "Z"' is about a third adjustment too.
            follows_the_second = len(inside) == 2 and bool(again) and _letter(inside[0]) == _letter(again[-1])
            if follows_the_second or tokens.find(_THIRD_TIME, start, end):
                continue
            names_the_first = len(inside) == 2 and bool(first) and _letter(first[0]) in map(_letter, inside)
            said = tokens.find((_AGAIN, _A_SPECIAL_CASE) if first else _AGAIN, start, end)
            if said or goes_on or names_the_first:
                again += inside
                cues += [*said, *tokens.within(_HOW_IT_IS_SAID, clause)]
            else:
                first += inside
        if not again and tokens.within(_AGAIN, clause):
            yield unreadable(
                REPEAT, "series adjusted before are mentioned, and no suffix for them was read", clause.place
            )
    for found in first:
        yield read(SUFFIX, _letter(found), found)
    # 'Those that already carry an "X" get a "Y"' names the first suffix again.
    fresh = [found for found in again if _letter(found) not in map(_letter, first)]
    for found in fresh or again:
        yield read(REPEAT, _letter(found), found, *again, *cues)
