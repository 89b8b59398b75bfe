"""One plain form for each character, whatever the font or the converter made of it."""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from avviso_parser.extract.text.offsets import UNKNOWN, Text, other_than
from avviso_parser.extract.text.patterns import Match, Pattern

_PLAIN = {
    **dict.fromkeys("‘’‚‛′`´ʼ", "'"),
    **dict.fromkeys("“”„‟«»″", '"'),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("∙⋅∗✕", "×"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("▪■●◦‣➢►□·", "•"),
    **dict.fromkeys("ºª˚", "°"),
    # Footnote marks, which would otherwise join the figure before them.
    **dict.fromkeys("¹²³⁰⁴⁵⁶⁷⁸⁹", " "),
    **dict.fromkeys("\x85\u2028\u2029\v", "\n"),
    # The Symbol font, as it comes out of a PDF that does not map it.
    **{chr(0xF000 + ord(char)): char for char in " ()+,-./0123456789:=[]"},
    "\uf0b4": "×",
    "\uf0d7": "×",
    "\uf02a": "×",
    "\uf0b8": "/",
    "\uf04b": "K",
    "\uf041": "A",
    "\uf045": "E",
    **dict.fromkeys("\uf0b7\uf0a7\uf0d8\uf0fc", "•"),
    **dict.fromkeys("\uf0e6\uf0e7\uf0e8\uf0f6\uf0f7\uf0f8", " "),
    "\uf001": "fi",
    "\uf002": "fl",
    "İ": "I",
    "≈": "=",
}
_MOJIBAKE = Pattern(r"[ÂÃ][\u0080-\u00bf\u0152-\u2122]|â[€‚ˆ\x80\x82\x88][\u0080-\u2122]")
_DECOMPOSED = Pattern(r"\p{L}\p{M}{1,4}")
_THIN_THOUSANDS = Pattern(r"[\u2009\u202f'](?<=(?<![\d.,])\d{1,3}.)(?=\d{3}(?!\d))")
# pdfium marks a hyphen at the end of a line so, and leaves the line break out.
_BREAK_HYPHEN = Pattern(r"[\ufffe\x02\xad](?:\r?\n)?|-(?<=\p{L}-) ?\r?\n(?=\p{L})")
_USUAL = b"\t\n\f\r" + bytes(range(ord(" "), ord("~") + 1)).replace(b"`", b"")
_CID = Pattern(r"\(cid:\d{1,5}\)")
_HOLED_WORD = Pattern(rf"(?<!\p{{L}})\p{{L}}{{0,12}}{UNKNOWN}\p{{L}}{{1,12}}")
_WORDS_WITH_LIGATURES = (
    *("rettific", "coeffici", "efficac", "identifi", "modific", "diffus", "suffi", "affect", "offer", "effe"),
    *("final", "fino", "fine", "five", "first", "fift", "figure"),
)


def _repaired(found: Match) -> str:
    try:
        return bytes(ord(c) if ord(c) < 256 else c.encode("cp1252")[0] for c in found[0]).decode()
    except UnicodeError:
        return found[0]


@lru_cache(maxsize=4096)
def _plain(char: str) -> str:
    if char in _PLAIN:
        return _PLAIN[char]
    category = unicodedata.category(char)
    if category in ("Cf", "Mn"):
        return ""
    if category in ("Cc", "Co", "Cs", "Cn"):
        return UNKNOWN
    return " " if category == "Zs" else "".join(_PLAIN.get(c, c) for c in unicodedata.normalize("NFKC", char))


def _hyphen(found: Match) -> str:
    """Kept where it belongs to a name or a number, and dropped where it only broke a word."""
    before, after = found.string[found.start() - 1 : found.start()], found.string[found.end() : found.end() + 1]
    broke_a_word = before.isalpha() and after.isalpha() and not (before.islower() and after.isupper())
    return "" if broke_a_word or found[0] == "\xad" else "-"


def _with_ligature(found: Match) -> str:
    words = (found[0].replace(UNKNOWN, ligature) for ligature in ("fi", "ffi", "ff"))
    return next((word for word in words if word.lower().startswith(_WORDS_WITH_LIGATURES)), found[0])


def _made_plain(plain: str) -> Iterator[tuple[int, int, str]]:
    end = 0
    for char in other_than(plain, _USUAL):
        end = plain.index(char, end) + 1
        if (new := _plain(char)) != char:
            yield end - 1, end, new


def plain_characters(text: Text) -> Text:
    if "Ã" in text.plain or "â" in text.plain or "Â" in text.plain:
        text = text.sub(_MOJIBAKE, _repaired)
    if not unicodedata.is_normalized("NFC", text.plain):
        text = text.sub(_DECOMPOSED, lambda found: unicodedata.normalize("NFC", found[0]))
    text = text.sub(_THIN_THOUSANDS, "").sub(_BREAK_HYPHEN, _hyphen)
    text = text.sub(_CID, UNKNOWN) if "(cid:" in text.plain else text
    text = text.edit(_made_plain(text.plain))
    return text.sub(_HOLED_WORD, _with_ligature) if UNKNOWN in text.plain else text
