"""Cutting text into words, figures and marks, and the concepts that a piece has by its shape alone."""

from avviso_parser.extract.text.numbers import ORDINALS, PLACES, is_number_word
from avviso_parser.extract.text.offsets import UNKNOWN
from avviso_parser.extract.text.patterns import Pattern
from avviso_parser.models.base import Language

# Stands before each clause. Cleaning leaves no such character in a notice.
CLAUSE = "\0"

_FIGURES = rf"[\d{UNKNOWN}]++(?:[.,][\d{UNKNOWN}]++)*+"
PIECE = Pattern(
    # A short cut, which halves the time: most pieces are plain words, and what follows them rules out all else.
    rf"([a-zA-Z]++(?= \D|[,:{CLAUSE}])"
    rf"|(?:[Nn](?:[NnORor]|os|um|umero|umber)?[.°]{{0,2}} ?|# ?)(?=\d){_FIGURES}(?!\w)"
    r"|[Ii][Aa]\.? ?\d\d?(?:\.\d\d?){2}(?![\w\ufffd]|[.,]\d)|[Ee]'(?!\w)|[Dd]'|(?:[A-Za-z]\.){2,}+"
    rf"|ten-thousandth|\p{{L}}[\w{UNKNOWN}]*+"
    rf"|(?<={CLAUSE})\(\d\d?\)|(?<={CLAUSE}|- )\d\d?\)|(?<={CLAUSE})\d\d?\.(?=[ {CLAUSE}])"
    rf"|(?<=[.:] |\p{{Lu}}{{3}} )\d\.(?={CLAUSE})"
    r"|\d\d?[/.-]\d\d?[/.-]\d{2,4}(?!\d)|\d{4}-\d\d-\d\d"
    rf"|{_FIGURES}(?: ?[°^]| (?:st|nd|rd|th)\b|(?!eur|EUR|Eur)\w*+)"
    r"""|["'] ?(?![Kk])(?:[A-Za-z]|[A-Z]{2,3}|xxx?|yy|zz) ?["']"""
    rf"|:\t|->|(?<= )-(?= )|€uro\b|[{CLAUSE}\t,;:()=×*/+%€$£•→]|[<>≤≥](?= ?[\d=]))"
)
_WORD = Pattern(r"\w+'?(?!\w)|\w+")
_FIGURE = Pattern(
    r"(?P<mark>[n#][a-z.° ]*)?(?P<digits>\d{1,12}(?:[.,]\d{1,12}){0,3})(?P<th> ?(?:[°^ao]|st|nd|rd|th))?$"
)
# The size of an issue, which is no lot and no side of a ratio.
_TOTAL = Pattern(r"(?:[1-9]\d{0,2}(?:[.,]\d{3}){2,}(?:[.,]\d\d)?|[1-9]\d{6,})$")
_DATE = Pattern(r"(?:\d\d?[/.-]\d\d?[/.-]\d{2,4}|\d{4}-\d\d-\d\d)$")
_ARTICLE = Pattern(r"ia\.? ?\d")
_ISIN = Pattern(r"[a-z]{2}[0-9a-z]{9}\d$")
_SYMBOL = Pattern(r"[a-z](?:ex|cum|\d)?$")
_BARE_LETTER = Pattern(r"(?:x{1,3}|yy?|zz?)$")
_MARKS = {
    CLAUSE: "CLAUSE",
    **dict.fromkeys(("\t", ":\t"), "COLON CELL"),
    ":": "COLON",
    **dict.fromkeys(",;", "COMMA"),
    "(": "BRACKET",
    ")": "UNBRACKET",
    "=": "EQUALS",
    **dict.fromkeys("×*", "TIMES"),
    "/": "OVER",
    "+": "PLUS",
    "-": "DASH",
    "%": "PERCENT",
    **dict.fromkeys(("€", "€uro"), "EURO"),
    **dict.fromkeys("$£", "CURRENCY"),
    "•": "BULLET",
    **dict.fromkeys(("->", "→"), "ARROW"),
    **dict.fromkeys("<>≤≥", "COMPARED"),
}
# The tokens that no entry of the lexicon makes. lexicon.toml says what each is.
SHAPES = {
    frozenset(names.split())
    for names in (
        *_MARKS.values(),
        *(
            "NUMBER DIGITS FIGURE",
            "NUMBER DIGITS FIGURE MARKED",
            "NUMBER SPELLED SPELLED_COUNT",
            "NUMBER SPELLED ONE",
            "NUMBER DIGITS UNITY",
        ),
        *("ORDINAL", "ORDINAL FIRST", "ORDINAL SECOND", "PLACE", "TOTAL", "DAMAGED", "DATE_SHAPE", "DATE", "MONTH"),
        *("SUM", "FOREIGN_SUM", "NAME", "ADDRESS", "ARTICLE", "AN_ISIN", "LETTER", "LETTER BARE", "SYMBOL"),
        *("EQUATION", "EQUATION K_EQUATION", "EQUATION PRICE_EQUATION", "EQUATION LOT_EQUATION"),
        *("UNKNOWN", "UNKNOWN CAPITALISED", "PLAIN CAPITALISED"),
        *("NAME OTHER_NAME", "OTHER_CONTRACT", "PAST_DATE"),
    )
}


def split_words(phrase: str) -> list[str]:
    return [found[0] for found in _WORD.finditer(phrase)]


def digits_of(written: str) -> str:
    """Of a figure such as "n. 1.250" or "6th"; empty where it is a word."""
    found = _FIGURE.match(written)
    return found["digits"] if found else ""


def number_concepts(word: str, language: Language) -> tuple[str, ...]:
    """Of an ordinal or the name of a decimal place, which may be another word too, as "prima" is."""
    if count := ORDINALS[language].get(word):
        return {1: ("ORDINAL", "FIRST"), 2: ("ORDINAL", "SECOND")}.get(count, ("ORDINAL",))
    return ("PLACE",) * (word in PLACES)


def _names(piece: str, word: str, language: Language) -> str | None:
    if word in _MARKS:
        return _MARKS[word]
    if (word[0].isdigit() or word[0] == "(") and word[-1] in ".)":
        return "BULLET"
    if word[0] in "\"'":
        return "LETTER" if len(set(word.strip("\"' "))) == 1 else "UNKNOWN"
    if _DATE.match(word):
        return "DATE_SHAPE"
    if figure := _FIGURE.match(word):
        if figure["th"] and piece[-1] not in "AO":
            return "ORDINAL"
        if _TOTAL.match(figure["digits"]):
            return "TOTAL"
        if not figure["th"]:
            return "NUMBER DIGITS " + ("FIGURE MARKED" if figure["mark"] else "UNITY" if word == "1" else "FIGURE")
    if not word.isalpha() and word not in PLACES:
        if UNKNOWN in word:
            return "DAMAGED" if any(map(str.isdigit, word)) or len(word) == 1 else None
        if _ARTICLE.match(word):
            return "ARTICLE"
        if _ISIN.match(word):
            return "AN_ISIN"
        if word[0].isdigit():
            return "UNKNOWN CAPITALISED" if any(map(str.isupper, piece)) else "DAMAGED"
    if counted := number_concepts(word, language):
        return " ".join(counted)
    if is_number_word(word, language):
        return "NUMBER SPELLED " + ("ONE" if word in ("un", "uno", "una", "one") else "SPELLED_COUNT")
    if _BARE_LETTER.match(word):
        return "LETTER BARE"
    return "SYMBOL" if _SYMBOL.match(word) and word != "k" and (word.isalpha() or word[0] in "pdk") else None


def shape_of(piece: str, word: str, language: Language) -> frozenset[str] | None:
    """`word` is the piece in lower case and without accents."""
    names = _names(piece, word, language)
    return frozenset(names.split()) if names else None
