"""Equations as strings of tokens, in whatever order and with whatever losses a converter left them."""

from collections.abc import Iterator
from typing import NamedTuple

from avviso_parser.extract.text.offsets import UNKNOWN, Place
from avviso_parser.extract.text.patterns import Pattern

# One letter for each kind of token. Dots and commas after a letter are what OCR makes of a subscript.
_TOKEN = Pattern(
    r"[ ()\[\]]*+(?:(?P<I>1(?![\d)]|[.,]\d)|1(?=\)))|(?P<N>\d{1,12}(?:[.,]\d{1,12}){0,3}(?![\d"
    + UNKNOWN
    + r"]))|(?P<K>k\b)|(?P<X>pex\b|terp\b)|(?P<P>pcum\b)"
    r"|(?P<L>(?:lotto|lot(?: size)?)(?: (?:attuale|corrente|vigente|base|standard|cum|originario|precedente)|cum)?\b"
    r"|[al]cum\b"
    r"|(?:current|old|existing|standard|base|previous) (?:lot(?: size)?|contract size)\b|vecchio lotto\b)"
    r"|(?P<E>[a-z]cum\b|(?:prezzo|strike|price)(?: ?cum)?\b)|(?P<D>d(?:iv)? ?(?:ord|str|ext|spe)\w*|d[ose]?\b|div\b)"
    rf"|(?P<times>[×*{UNKNOWN}]|•(?= ?\(?[k1]\b(?! ?=))|x\b|x(?=[\dk]))|(?P<over>/|:(?= ?[\dk]\b))|(?P<sign>[+-])"
    rf"|(?P<equals>=|->|→)"
    rf"|(?P<letter>[a-z]\b[.,]*+)|(?<=[×*/-] ?\(?)"
    rf"(?:(?P<O>p(?!er\b|ari\b)\w{{1,12}})|(?P<other>[a-z]{{2,3}}\b(?= ?[=*/+)×-]))))"
)
_SIGNS = {"other": "?", "times": "*", "over": "/", "equals": "=", "I": "1"}
_LETTERS = {"a": "L", "l": "L", "e": "E", "p": "P", "v": "V", "n": "M"}
_DECIMALS = (" decimal", " cifr", " dp")
_LEFT = Pattern(
    r"(?r)(?:(?P<lot>\b[al]ex|\blottoex|\blott?o? (?:ex|rettificato)|nuovo lotto"
    r"|(?:adjusted|new) (?:lot(?: size)?|contract size))"
    r"|(?P<price>\beex)|(?P<k>(?<![×*/+-] ?\(?|\b[1x] )\bk\)?)|(?P<base>\b(?:[al]cum|a|lotto|lot))|)[.,]* ?"
)
_STRAY = Pattern(r"(?r)(?:(?<![\w.,])(?:(?P<above>1|k|v|pex|pcum) |(?P<above>v)\n)){1,2}(?:\S{1,6} ?)?")


class Equation(NamedTuple):
    """`shape` is the right side: N a number, 1, K, L a lot, E a price, X and P the ex and cum prices, O another one,
    D a dividend, V and M the old and new shares, ? another symbol.
    `above` are tokens of a fraction that landed before the left side.
    """

    left: str | None
    shape: str
    tokens: list[Place]
    above: list[str]
    place: Place

    @property
    def is_formula(self) -> bool:
        """Rather than the definition of a symbol in words, whose first word may look like one."""
        return bool(self.shape.strip("EL")) if len(self.shape) > 1 else self.shape in ("N", "1") and bool(self.left)


def _right_side(text: str, start: int) -> tuple[str, list[Place]]:
    shape, places, position = "", [], start
    while len(shape) < 40 and (token := _TOKEN.match(text, position)):
        kind = str(token.lastgroup)
        after_sign = not shape or shape[-1] in "*/+-="
        if kind == "letter":
            word = token[kind][0]
            if not after_sign and word in "aeio":
                break
            letter = _LETTERS.get(word, "?")
        else:
            letter = _SIGNS.get(kind) or (token[kind] if kind == "sign" else kind)
        if letter == "N" and text.startswith(_DECIMALS, token.end()):
            break
        if letter in "LE" and not after_sign and ("(" in token[0] or shape.endswith("=N")):
            break  # "5.000 (lotto attuale)" is a remark, and a result ends its equation.
        # A symbol that is followed by "=" and joined by no sign starts the next equation.
        following = text[token.end() : token.end() + 3].lstrip(" )")
        if (
            letter.isalpha()
            and letter != "N"
            and not after_sign
            and following.startswith("=")
            and shape not in ("X", "V")
            and not shape.endswith("*1")
        ):
            break
        # A dash after a finished formula starts the next list item.
        if letter == "-" and not _TOKEN.match(text, token.end()):
            break
        shape += letter
        places.append(token.span(kind))
        position = token.end()
    return shape, places


def find_equations(text: str) -> Iterator[Equation]:
    done = 0
    while (equals := text.find("=", done)) >= 0:
        shape, places = _right_side(text, equals + 1)
        left = _LEFT.match(text, 0, equals)
        assert left
        side = next((name for name, words in left.groupdict().items() if words), None)
        stray = _STRAY.match(text, done, left.start() if side else equals)
        done = places[-1][1] if places else equals + 1
        yield Equation(side, shape, places, stray.captures("above") if stray else [], (left.start(), done))
