"""Where a sentence ends. Wrapping, abbreviations and stacked formulas all put breaks where none ends."""

from collections.abc import Callable, Iterator
from functools import cache

from avviso_parser.extract.text.offsets import CELL, PARAGRAPH, Text
from avviso_parser.extract.text.patterns import Pattern, positions

_STOP = Pattern(r"""[.;!?]["')]?\s""")
_BEFORE_ITEM = Pattern(r"[\n\f](?=(?:[-*](?! (?:[Kk1]\b(?![.,]\d)|D|[\d.,]+ ?[-)]))|\d\d?[.)]|[a-z]\))\s\S)")
_BEFORE_ROW = Pattern(r"[\n\f](?=[^\t\n\v\f]{1,60}\t)")
_BEFORE_BULLET = Pattern(r"[\t\n\f](?=•)| (?=•.)")
# Long lists of words are sets: as patterns they would be slow to compile.
_SHORTENED = Pattern(r"(?r)(?:(?<![\w\"'/×*+-]|[×*/1] )[a-jl-w]|(?<=/ )p|\bf\.lli|\b(?P<word>[a-z]{2,4}))\.")
_ABBREVIATIONS = frozenset(
    "nn no nr nos num art artt cf cfr ord risp lett par prot rif ref tel co inc ltd ing "
    "gen jan feb mar apr giu lug ago aug set sett sep sept ott oct nov dic dec".split()
)
# A sentence does not end on one of these signs or words.
_OPEN_END = Pattern(
    r"(?r)(?:[,=×*/(+'-]|(?<![\w.,/] ?)1|(?<=[a-z)] )1|\b(?:nuov[oi] codic[ei]|n[ro]?\.)|\b(?P<word>[a-z]{1,9})) ?"
)
_OPEN_WORDS = frozenset(
    "di del della dei delle dal al alla il la le e ed o in su per con da un una ogni ovvero oppure azioni ordinarie "
    "of on the to an and or by for at dated if".split()
)
# After these, "20." at the start of a line is a value, not the number of a list item.
_AWAITS_FIGURE = Pattern(r"(?r)(?:=|\b(?:a|di|al|il|per|to|of|on|is|by)) ?")
_ROW_END = Pattern(r"(?<=\d[.,]\d{3,8}|\d ?\p{L}{3,9} \d{4}|\d/\d\d/\d{4})\s\p{Lu}\p{Ll}+ (?!shares)")
_IN_A_NAME = Pattern(r"[ \n\f](?<=(\p{Lu}\p{Ll}{1,30})\s)(?=(\p{Lu}\p{Ll}{1,30}))")
_SHORT_LINE = 0.4
_WIDEST_LINE = 100
_ROW = Pattern(r"[^\t\n\v\f]{1,60}\t")
_GOES_ON = Pattern(
    r"(?<=\d(?:st|nd|rd|th)?\s)\p{L}{3,9},?\s\d{4}|[\p{Ll}\d=×/(),:]|[*+-] ?[\dKD]|[Kk]\b(?! ?=)"
    r"|[AEP](?:ex|cum)\b(?! ?=)"
)
_FULL_STOP = Pattern(r"""(?r)(?<!(?<![\d.,])\d{1,3})[.;!?]["')]?\s*""")


def _ends_open(folded: str, end: int) -> bool:
    found = _OPEN_END.match(folded, 0, end)
    return found is not None and (not found["word"] or found["word"] in _OPEN_WORDS)


def _ends_abbreviated(folded: str, end: int) -> bool:
    found = _SHORTENED.match(folded, 0, end)
    return found is not None and (not found["word"] or found["word"] in _ABBREVIATIONS)


def _goes_on(text: Text, position: int) -> bool:
    return bool(_ends_open(text.folded, position) or _GOES_ON.match(text.plain, position + 1))


def _ends_sentence(text: Text, position: int) -> bool:
    plain, folded = text.plain, text.folded
    if plain[position - 1] in ".;":
        if not _ends_abbreviated(folded, position):
            return True
        if plain[position] != PARAGRAPH:
            return plain[position + 1 : position + 2] == "•"
    if _ROW.match(plain, position + 1) and plain[position] != " ":
        return not (_ends_open(folded, position) or plain[position + 1].islower())
    if plain[position] == PARAGRAPH:
        return not _goes_on(text, position)
    return not (plain[position + 1 : position + 2].isdigit() and _AWAITS_FIGURE.match(folded, 0, position))


def _short_line_ends(text: Text, known: set[int], opens_row: Callable[[int], bool]) -> Iterator[int]:
    """A PDF has no blank lines or tabs; there, a line that stops well short of the others ends its paragraph or row."""
    plain = text.plain
    short = _SHORT_LINE * min(_WIDEST_LINE, max([end - start for start, end in text.lines], default=0))
    names = cache(lambda: {found.groups() for found in _IN_A_NAME.finditer(plain) if found[0] == " "})
    for start, end in text.lines:
        if end in known or end + 1 >= len(plain):
            continue
        stops = end - start < short or (plain[end + 1].isupper() and opens_row(end + 1))
        if (stops or (plain[end - 1].isdigit() and _ROW_END.match(plain, end))) and not _goes_on(text, end):
            # Two words that stand together elsewhere are a name.
            across = plain[end - 1].islower() and _IN_A_NAME.match(plain, end)
            if not (across and across.groups() in names()):
                yield end


def _possible_ends(plain: str) -> set[int]:
    """White space after a stop, at a blank line, or before a list item or a row."""
    patterns = [_STOP, _BEFORE_ITEM] + [_BEFORE_ROW] * (CELL in plain) + [_BEFORE_BULLET] * ("•" in plain)
    spaces = {found.end() - 1 for pattern in patterns for found in pattern.finditer(plain, 1)}
    return spaces.union(positions(plain, PARAGRAPH)) - {0}


def sentence_ends(text: Text, settled: set[int], opens_row: Callable[[int], bool]) -> set[int]:
    """The white space between sentences, apart from the places that the labels have `settled`."""
    ends = {position for position in _possible_ends(text.plain) - settled if _ends_sentence(text, position)}
    return ends.union(_short_line_ends(text, ends | settled, opens_row))


def is_unfinished(text: Text, end: int, ends_with_newline: bool) -> bool:
    """Whether the last sentence, which ends at `end`, was cut off."""
    if _ends_open(text.folded, end):
        return True
    finished = _FULL_STOP.match(text.folded, 0, end) and not _ends_abbreviated(text.folded, end)
    return not (ends_with_newline or finished)
