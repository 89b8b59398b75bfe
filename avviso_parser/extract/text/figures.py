"""Figures that an equation editor has spaced at their comma or point, which it takes for punctuation."""

from collections.abc import Iterator

from avviso_parser.extract.text.patterns import Match, Pattern

_SHAPES = bytes.maketrans(b"123456789.", b"000000000,")
_SPACED = r"(?P<spaced>\d{1,4}(?: ?[.,] ?\d{1,9}){1,3})"
_OPERAND = rf"(?:\p{{L}}{{1,6}}|\d{{1,9}}(?:[.,]\d{{1,9}}){{0,2}}|{_SPACED})"
# An equals sign, then nothing but symbols and signs up to a figure that has a space at one of its marks.
_IN_EQUATION = Pattern(rf"=(?:\s?\(*{_OPERAND}\)*\s?[×*/+x-]){{0,6}}(?:\s?\(*{_SPACED}(?!\d))?")
_SIGN_FOLLOWS = Pattern(r"\s?(?:[×*/+]|x\s|- ?[\dD]|\) ?[×*/]|1\sK\b)")
_EQUATION_ENDS = Pattern(r"\)?(?:[.,;]?(?:[\t\n\v\f]|$)|[.;] |,? (?:dove|where)\b)")
_THOUSANDS = Pattern(r"\d{1,3}(?: ?[.,] ?\d{3})+$")
# No sentence goes on so: a space ahead of the mark, a nought ahead of three digits, a nought ahead of another digit.
_NEVER_PROSE = Pattern(r" [.,]\d|^0[.,] \d{3}|[.,] 0\d\d")


def _is_one_figure(plain: str, start: int, end: int) -> bool:
    """In "A = 500, 250 for futures" and "A = 500, 1/K = 2" the comma is a comma."""
    figure = plain[start:end]
    if _NEVER_PROSE.search(figure):
        return True
    if _SIGN_FOLLOWS.match(plain, end):
        return not figure.endswith(" 1") or figure.startswith("0")
    return bool((_THOUSANDS.match(figure) or figure.startswith(("0,", "0."))) and _EQUATION_ENDS.match(plain, end))


def _spaced(equation: Match) -> Iterator[int]:
    for start, end in equation.spans("spaced"):
        if " " in equation.string[start:end] and _is_one_figure(equation.string, start, end):
            yield from (position for position in range(start, end) if equation.string[position] == " ")


def spaces_in_figures(plain: str) -> Iterator[tuple[int, int, str]]:
    """The edits that take them out."""
    shapes = plain.encode("ascii", "replace").translate(_SHAPES)
    if b"0, 0" in shapes or b"0 ," in shapes:
        for equation in _IN_EQUATION.finditer(plain):
            yield from ((space, space + 1, "") for space in _spaced(equation))
