"""Numbers in digits and in words, as each language writes them."""

from decimal import Decimal

from avviso_parser.extract.lexicon import table
from avviso_parser.extract.text.patterns import Pattern, any_of
from avviso_parser.models.base import Language

_WORDS: dict[Language, dict[str, int]] = {
    language: dict(table("numbers")["numbers"][language]) for language in ("it", "en")
}
# Italian tens lose their last vowel before uno and otto: ventuno, trentotto.
_WORDS["it"] |= {word[:-1]: value for word, value in _WORDS["it"].items() if 20 <= value <= 100}
_PIECE = {language: Pattern(any_of(words)) for language, words in _WORDS.items()}
_SMALL, _TENS = (
    any_of(word for word, value in _WORDS["en"].items() if value in values) for values in (range(20), range(20, 91))
)
_BELOW_1000 = rf"(?=\w)(?:(?:{_SMALL}[ -])?hundred(?:(?: and)? (?!thousand))?)?(?:{_TENS}(?:[ -]{_SMALL})?|{_SMALL})?"
_SPELLED = {
    "it": Pattern(rf"\b{_PIECE['it'].source}{{1,8}}$(?<!\b(?:vent|cent|mila|\w+ant))"),
    "en": Pattern(rf"(?:{_BELOW_1000}[ -]thousand(?:(?: and)? (?=\w)|$))?(?:{_BELOW_1000})?$"),
}
_GROUPED = Pattern(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3})*(?=$|(?!(?P=mark))[.,]\d+$)")
_THOUSANDS_MARK = {"it": ".", "en": ","}

ORDINALS: dict[Language, dict[str, int]] = {
    "it": {stem + vowel: n for n, stem in enumerate(table("numbers")["ordinals"]["it"], 1) for vowel in "ao"},
    "en": {word: n for n, word in enumerate(table("numbers")["ordinals"]["en"], 1)},
}
PLACES: dict[str, int] = table("numbers")["places"]


def is_number_word(word: str, language: Language) -> bool:
    return word in _WORDS["en"] if language == "en" else bool(_SPELLED["it"].match(word))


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
    return Decimal(written) if written.replace(".", "", 1).isdecimal() else None
