"""The literal strings with which every match of a pattern must begin.

Looking for a few strings is many times quicker than trying a long alternation at each character, and a pattern
whose strings are absent need not even be compiled.
"""

import re

_ITEM = re.compile(
    r"(?P<item>(?P<open>\((?:\?(?:P<\w+>|[:>]|(?P<look><?[=!])))?)|\[(?:\\.|[^\]])+\]|\\p\{\w+\}|\\.|[^\\\[()|])"
    r"|(?P<close>[)|])"
)
_QUANTIFIER = re.compile(r"(?:(?P<maybe>\?)|(?P<any>\*|\{0,\d*\})|\+|\{\d+(?:,\d*)?\})[?+]?")
_LISTED = re.compile(r"\[(?:\\[tnvfr]|[^\\^-])+-?\]")
_ESCAPES = {"t": "\t", "n": "\n", "v": "\v", "f": "\f", "r": "\r"}
_LONG_ENOUGH = 5
_TOO_MANY = 64

# Each beginning, and whether it is all that was matched so far, so that what follows may be added to it.
_Beginnings = set[tuple[str, bool]]
_ANYTHING: _Beginnings = {("", False)}
_NOTHING: _Beginnings = {("", True)}


def _of_item(item: str) -> _Beginnings:
    if item in (r"\b", "^", "$"):
        return _NOTHING
    if item[0] == "[":
        listed = re.findall(r"\\.|.", item[1:-1]) if _LISTED.fullmatch(item) else []
        return {
            beginning for char in listed for beginning in (_of_item(char) if char[0] == "\\" else {(char, True)})
        } or _ANYTHING
    if item[0] == "\\":
        return {(_ESCAPES.get(item[1], item[1]), True)} if item[1] in _ESCAPES or not item[1].isalnum() else _ANYTHING
    return _ANYTHING if item == "." else {(item, True)}


def _followed(heads: _Beginnings, tails: _Beginnings) -> _Beginnings:
    joined = {(head, False) for head, is_open in heads if not is_open}
    joined |= {
        (head + tail, still_open and len(head + tail) < _LONG_ENOUGH)
        for head, is_open in heads
        if is_open
        for tail, still_open in tails
    }
    return joined if len(joined) <= _TOO_MANY or heads == _NOTHING else {(head, False) for head, _ in heads}


def _of_group(source: str, position: int, wanted: bool) -> tuple[_Beginnings, int]:
    """Up to the bracket that closes the group. Unless `wanted`, the group is only stepped over."""
    done: _Beginnings = set()
    branch, growing = _NOTHING, wanted
    while token := _ITEM.match(source, position):
        position = token.end()
        if token["close"] == ")":
            break
        if token["close"]:
            done, branch, growing = done | branch, _NOTHING, wanted
            continue
        if token["open"]:
            tails, position = _of_group(source, position, growing and not token["look"])
        elif growing:
            tails = _of_item(token["item"])
        if not growing:
            continue
        if quantifier := _QUANTIFIER.match(source, position):
            position = quantifier.end()
            tails = tails if quantifier["maybe"] else {(tail, False) for tail, _ in tails}
            tails = tails | _NOTHING if quantifier["maybe"] or quantifier["any"] else tails
        branch = _followed(branch, tails)
        growing = any(is_open for _, is_open in branch)
    return done | branch, position


def leads_of(source: str) -> tuple[str, ...] | None:
    """None where a match may begin with anything, or with a letter so common that looking for it gains nothing."""
    if source.startswith(("(?i)", "(?r)", "(?m)")):
        return None
    leads: list[str] = []
    for lead in sorted({lead for lead, _ in _of_group(source, 0, True)[0]}):
        if not (leads and lead.startswith(leads[-1])):
            leads.append(lead)
    return None if any(lead in "etaoinlrscd " and len(lead) < 2 for lead in leads) else tuple(leads)
