"""The shares that the contracts are on, their class, and their issuer."""

from collections.abc import Iterator

from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.extract.tokens.names import Name, best_spelling, name_at, vouched_for, with_legal_form
from avviso_parser.models.notice import ShareClass
from avviso_parser.names import name_key, name_words

_CONTRACTS_ON = bilingual(
    it=r"\b(?:opzion[ei]|options?|futures?|derivati|contratti|serie|isoalfa)\b[^\n]{0,45}?"
    r"\b(?:(?:su|sui|sul)(?: dividend[oi](?: d(?:i|elle|ell')| su| sulle)?)?\b|sull[ea]\b|sull'"
    r"|(?:con|come|per|a) sottostante\b)",
    en=r"\b(?:options?|futures?|derivatives|contracts|series)\b[^\n]{0,35}?\b(?:on|over|whose underlying is)\b"
    r"(?: (?:the )?dividends?(?: of| paid by)?\b)?",
)
_LABEL = Pattern(r"[a-z' ]{3,30}?(?: ?:|(?<=societa'?|emittente|company|issuer|sottostante|underlying)(?= ))")
_CLASS = Pattern(
    r"\b(?:(?P<ordinary>ordinari[ae]|ordinary)|(?P<savings>di risparmio|savings?)"
    r"|(?P<preferred>privilegiat[ae]|preferred|preference))\b"
)
_CLASS_AFTER = Pattern(rf' ?[("]?(?:- )?{_CLASS.source}(?! divid)')


def share_class_of(half: Half, start: int, name: Name) -> tuple[ShareClass, tuple[int, int]] | None:
    """The class is named between `start` and the name, or just after the name."""
    found = list(_CLASS.finditer(half.folded, start, name.place[0]))
    found += filter(None, [_CLASS_AFTER.match(half.folded, name.place[1])])
    if len({each.lastgroup for each in found}) != 1:
        return None
    return found[0].lastgroup, found[0].span()  # type: ignore[return-value]


def _row_value(half: Half, section: str) -> Iterator[tuple[int, Sentence]]:
    for sentence in half.sentences:
        if sentence.section == section and sentence.opens_section and (label := _LABEL.match(sentence.text)):
            yield sentence.start + label.end(), sentence


def _is_cut_short(name: Name, others: list[str]) -> bool:
    words = name_words(name.written)
    longer = (name_words(other) for other in others)
    return not name.closed and any(len(other) > len(words) and other[: len(words)] == words for other in longer)


def underlying(half: Half, context: Context) -> Iterator[Reading]:
    rows = list(_row_value(half, "underlying"))
    anchors = [*rows, *((found.end(), s) for found, s in half.find(_CONTRACTS_ON))]
    named = [(start, s, name) for start, s in anchors[:30] if (name := name_at(half, start, context.cover))]
    # A row may start with any word in capitals.
    named = [
        (start, s, n) for start, s, n in named if (start, s) not in rows or vouched_for(half, context.cover, n.place)
    ]
    all_names = [context.cover.company or "", *(name.written for _, _, name in named)]
    named = [entry for entry in named if not _is_cut_short(entry[2], all_names)]
    listed = [entry for entry in named if entry[1].section in ("contracts", "company", "underlying")]
    on_cover = [entry for entry in named if entry[2].key == name_key(context.cover.company or "")]
    # A merger's notice goes on to name the contracts' new underlying, so out of a list only the first counts.
    first = named[:1] if not on_cover or named[0][2].key in name_key(context.cover.subject or "") else on_cover[:1]
    chosen = listed or first
    for _, _, name in chosen:
        yield read("underlying", best_spelling(half, name.written), name.place)
    for start, _, name in chosen + named:
        if name.key == chosen[0][2].key and (found := share_class_of(half, start, name)):
            yield read("share_class", *found)
            break


def issuer(half: Half, context: Context) -> Iterator[Reading]:
    """Only the form layout names the issuer apart from the underlying."""
    for start, _ in _row_value(half, "company"):
        if name := name_at(half, start, context.cover):
            name = with_legal_form(half, name)
            yield read("company", name.written, name.place)
