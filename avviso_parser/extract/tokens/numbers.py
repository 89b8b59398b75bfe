"""Numbers in digits and in words, as each language writes them."""

from decimal import Decimal

from avviso_parser.extract.text.offsets import UNKNOWN
from avviso_parser.extract.text.patterns import Pattern, any_of
from avviso_parser.extract.vocabulary import VOCABULARY
from avviso_parser.models.base import Language

# Not a piece of a code, a date, a longer figure, or one with an unreadable digit.
DIGITS = (
    rf"(?<![\w{UNKNOWN}]|\d[.,/])\d{{1,12}}(?:[.,]\d{{1,12}}){{0,3}}(?![\d{UNKNOWN}]|[.,]\d| 000\b|[a-z]\b|[a-z]\d)"
)

_WORDS: dict[Language, dict[str, int]] = {language: dict(VOCABULARY["numbers"][language]) for language in ("it", "en")}
# Italian tens lose their last vowel before uno and otto: ventuno, trentotto.
_WORDS["it"] |= {word[:-1]: value for word, value in _WORDS["it"].items() if 20 <= value <= 100}
_PIECE = {language: Pattern(any_of(words)) for language, words in _WORDS.items()}
_SPELLED = {
    "it": Pattern(rf"\b{_PIECE['it'].source}{{1,8}}\b(?<!\b(?:vent|cent|mila|\w+ant))"),
    "en": Pattern(rf"\b{_PIECE['en'].source}(?:(?:[ -]|(?<=hundred|thousand) and ){_PIECE['en'].source}){{0,8}}\b"),
}
_DIGITS = Pattern(DIGITS)
_GROUPED = Pattern(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3})*(?=$|(?!(?P=mark))[.,]\d+$)")
_THOUSANDS_MARK = {"it": ".", "en": ","}

ORDINALS: dict[Language, dict[str, int]] = {
    "it": {stem + vowel: n for n, stem in enumerate(VOCABULARY["ordinals"]["it"], 1) for vowel in "ao"},
    "en": {word: n for n, word in enumerate(VOCABULARY["ordinals"]["en"], 1)},
}


def _from_words(words: str, language: Language) -> int:
    total = group = 0
    for piece in _PIECE[language].finditer(words):
        value = _WORDS[language][piece[0]]
        if value == 1000:
            total, group = total + (group or 1) * 1000, 0
        else:
            group = (group or 1) * 100 if value == 100 else group + value
    return total + group


def to_number(written: str, language: Language, *, whole: bool = False) -> Decimal | None:
    """The half's own convention settles "1.250". A figure that is clear in either convention is read as it is."""
    if not written[0].isdigit():
        return Decimal(_from_words(written, language)) if _SPELLED[language].match(written) else None
    if grouped := _GROUPED.match(written):
        mark = grouped["mark"]
        if whole or mark == _THOUSANDS_MARK[language] or written.count(".") + written.count(",") > 1:
            written = written.replace(mark, "")
    written = written.replace(",", ".")
    return Decimal(written) if written.count(".") <= 1 else None


def to_lot(written: str, language: Language) -> int | None:
    number = to_number(written, language, whole=True)
    return int(number) if number and number == int(number) else None


def find_numbers(text: str, language: Language) -> list[tuple[int, int]]:
    """Where numbers stand, in digits or in words."""
    places = [found.span() for found in _DIGITS.finditer(text)]
    return sorted(places + [found.span() for found in _SPELLED[language].finditer(text)])
