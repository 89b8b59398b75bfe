"""The other shares in an event: those that replace the underlying, are handed out, or fill a basket."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile

from avviso_parser.extract.fields.ratio import ratios_in
from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.text.offsets import Place
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.extract.tokens.names import Name, best_spelling, name_at
from avviso_parser.extract.tokens.numbers import DIGITS, find_numbers, to_lot
from avviso_parser.models.events import BasketPart
from avviso_parser.names import name_key

_INTRODUCES = bilingual(
    it=r"\b(?:incorporazione|fusione|fusa|incorporata)\b[^\n]{0,70}?\b(?:in|nella)\b"
    r"|\bsostitui\w+[^\n]{0,60}?\b(?:con|da|dalle|dall')"
    r"|nuovo sottostante(?: e| sara)?|come sottostante|a favore d(?:i|ella)\b|assegnazione (?:\w+ )?d(?:i|elle)\b"
    r"|beneficiaria|\bazion[ei]\b",
    en=r"\bmerge[rds]?\b[^\n]{0,70}?\binto\b|\b(?:replaced (?:by|with)|absorbed by)\b|new underlying(?: is| will be)?"
    r"|in favou?r of"
    r"|(?:assignment|distribution) of\b|beneficiary|\b(?:to|on|of)(?= (?!\d+ )(?:\S+ ){1,6}shares)",
)
_INTO_CLASS = bilingual(
    it=r"conver\w+[^\n]{0,90}?\bin (?:\S+ ){0,4}?"
    r"(?:(?P<ordinary>ordinari)|(?P<savings>di risparmio)|(?P<preferred>privilegiat))",
    en=r"\binto (?:\S+ ){0,7}?(?:(?P<ordinary>ordinary)|(?P<savings>savings?)|(?P<preferred>preferred))",
)
_BASKET = bilingual(it=r"\b(?:paniere|basket|pacchetto)\b", en=r"\b(?:basket|package)\b")
_NOT_BY_BASKET = Pattern(r"(?r)\b(?:non|not|senza|anziche|rather than|instead of|no)\b[^\n,:]{0,70}")
_COEFFICIENT = bilingual(it=r"coefficiente|\bk\b", en=r"coefficient|\bk\b")
_DELIVERS = bilingual(it=r"paniere|basket|pacchetto|consegn|compost", en=r"basket|package|deliver|compris|consist")
_LIST_ITEMS = 8
_MOST_NAMES = 60
_QUANTITY = Pattern(DIGITS)
_PER_SHARE = Pattern(r"\b(?:ogni|ciascuna|every|each|per) (?:n\. ?)?(?:\d|azion|(?:\S+ ){0,5}?shares? held)")


def _received(half: Half, context: Context) -> Iterator[Name | None]:
    for sentence in half.sentences:
        for *_, (start, end), _ in ratios_in(half, sentence, context.event):
            for _, number_end in find_numbers(half.folded[start:end], half.language)[:1]:
                yield name_at(half, start + number_end, context.cover)
    for found, sentence in half.find(_INTRODUCES):
        name = name_at(half, found.end(), context.cover)
        # Capitals that run on from "of" are the rest of a row's label.
        if not (name and sentence.section and half.text.plain[found.start() : name.place[1]].isupper()):
            yield name


def counterpart(half: Half, context: Context) -> Iterator[Reading]:
    if context.event not in ("merger", "conversion", "share_assignment", "demerger"):
        return
    field = "event.new_underlying" if context.event in ("merger", "conversion") else "event.other_company"
    names = [
        name
        for name in islice(_received(half, context), _MOST_NAMES)
        if name and name.key != name_key(context.underlying or "")
    ]
    if (
        context.event == "conversion"
        and context.underlying
        and (into := _INTO_CLASS[half.language].search(half.folded))
    ):
        yield read(field, f"{context.underlying} {into.lastgroup}", into.span())
    elif names:
        key = Counter(name.key for name in names).most_common(1)[0][0]
        name = next(name for name in names if name.key == key)
        yield read(field, best_spelling(half, name.written), name.place)


def is_by_basket(half: Half) -> Place | None:
    """Where the half first speaks of a basket without ruling one out."""
    found = (found for found, s in half.find(_BASKET) if not _NOT_BY_BASKET.match(half.folded, s.start, found.start()))
    return next((each.span() for each in found), None)


def demerger_method(half: Half, context: Context) -> Iterator[Reading]:
    if context.event != "demerger":
        return
    if place := is_by_basket(half):
        yield read("event.method", "basket", place)
        yield from _basket(half, context)
    elif found := _COEFFICIENT[half.language].search(half.folded):
        yield read("event.method", "coefficient", found.span())


def _basket(half: Half, context: Context) -> Iterator[Reading]:
    """Two or more quantities of named shares, in the sentence on the basket or in the list that follows it."""
    for sentence in half.saying(_DELIVERS)[:_MOST_NAMES]:
        start, end = sentence.place
        for item in takewhile(lambda item: item.text[0] in "•-*", half.after(sentence, _LIST_ITEMS)):
            end = item.place[1]
        parts, done = [], start
        for quantity in _QUANTITY.finditer(half.undated, start, end):
            lot, name = to_lot(quantity[0], half.language), name_at(half, quantity.end(), context.cover)
            if lot and name and quantity.start() >= done:
                parts.append(
                    (
                        BasketPart(quantity=lot, name=best_spelling(half, name.written)),
                        (quantity.start(), name.place[1]),
                    )
                )
                done = name.place[1]
        # "The lot of 500 Alfa shares becomes 500 Alfa and 100 Beta" names the old shares twice.
        distinct = list({name_key(part.name): (part, place) for part, place in parts}.values())
        if len(distinct) > 1 and not _PER_SHARE.search(half.folded, parts[0][1][0], end):
            yield read("event.basket", tuple(part for part, _ in distinct), *(place for _, place in distinct))
