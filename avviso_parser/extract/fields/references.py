"""The other notices that this one points to, and what each is for."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from avviso_parser.extract.fields.event_type import EVENT_WORDS
from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.offsets import UNKNOWN, Place
from avviso_parser.extract.text.patterns import Pattern, bilingual
from avviso_parser.models.notice import Reference, Role

_NUMBER = rf"(?P<number>\d{{1,2}}[.,]\d{{3}}|\d{{1,6}})(?:/(?P<year>\d{{4}}))?(?![\d{UNKNOWN}]|[.,/]\d)"
_MARK = r"(?:\b(?:nn?|nos?|nr|num|numero|number)\b[.°]{0,2}|#)"
NOTICE_NUMBER = Pattern(
    r"\b(?:avvis[oi]|notices?|announcements?|comunicat[oi])\b"
    rf"(?:(?:(?:(?!avvis|notice|announcement)[^\d\n]){{0,45}}?{_MARK}"
    rf"|(?: (?:di )?borsa(?: italiana)?| di riferimento)? ?:?) ?{_NUMBER}"
    rf"|[^\d\n@]{{0,25}}?{_MARK} ?\d{{0,6}}{UNKNOWN})"
)
_REMARK = r"(?: \([a-z' ]{1,40}\))?"
_AND_ANOTHER = Pattern(rf"\)?{_REMARK}(?:,? (?:e|ed|and)|,) (?:{_MARK} ?|(?=\d+ (?:del|dated|of)\b)){_NUMBER}")
_TO_DATE = Pattern(rf"{_REMARK}[ ,(]*(?:[a-z']+[ ']){{0,4}}?(?=@)")
_TODAY = Pattern(r"odiern[oa]|di oggi|today|(?P<same>pari data|stessa data|same date|even date)")
_ROLE = bilingual(
    it=r"(?P<amends>sostitui(?:sce|to|zione dell'avviso)|annulla\b|annullato|corregge|correzione|errata corrige"
    r"|integra(?:zione)?\b"
    r"|(?:rettifica|modifica) (?:e \w+ )?(?:l'|il|dell'|all'|del |di quanto|quanto)(?=[a-z ']{0,25}avviso))"
    r"|(?P<coefficient>coefficient|formula|fattore|\bk\b|metodologia|calcolo)"
    r"|(?P<terms>termini|descritt|illustrat|condizioni|dettagli|operazione|caratteristiche|annunciat|calendario"
    r"|particolari|notizia|\beuro\b|\bogni\b)"
    r"|(?P<other>manuale|regolamento|istruzioni|precedente rettifica|politica)",
    en=r"(?P<amends>replaces|replaced(?= by this)|supersede|cancels|amend(?:s|ing|ment to)|corrects|correction"
    r"|corrigendum|supplements)"
    r"|(?P<coefficient>coefficient|formula|factor|\bk\b|methodology|calculat)"
    r"|(?P<terms>terms|described|set out|details|transaction|corporate action|announced|timetable|particulars"
    r"|\beuro?\b|\bevery\b)"
    r"|(?P<other>manual|policy|rules|instructions|(?:previous|earlier) adjustment)",
)
_SISTER_NOTICE = bilingual(
    it=r"rettifica (?:de|su)\w+ altri (?:contratti|derivati)",
    en=r"adjustment (?:of|to) the other (?:contracts|derivatives)",
)
_MOST = 40
_NEAR = 150
_COMPLETES = Pattern(r"integra|supplement")
_SECTION_ROLES: dict[str | None, Role] = {"terms": "terms", "references": "terms", "method": "coefficient"}
_OF_THE_ADJUSTMENT = bilingual(it=r"rettific|modalita|intervent", en=r"adjust")


def _roles(half: Half, start: int, end: int) -> list[str]:
    roles = [str(found.lastgroup) for found in _ROLE[half.language].finditer(half.folded, start, end)]
    return roles + ["terms"] * any(start <= found.start() < end for found, _ in half.find(EVENT_WORDS))


def _role(half: Half, sentence: Sentence, before: Place, after: Place, context: Context) -> Role:
    """From the words since the previous reference, else those up to the next, else the row."""
    left, right = _roles(half, *before), _roles(half, *after)
    if half.folded.startswith((" (", ", per", " per", " for", ", for"), after[0]):
        left, right = right or left, left
    completes = context.kind == "coefficient" and _COMPLETES.search(half.folded, *before)
    if not completes and ("amends" in left or (not left and "amends" in right)):
        return "amends"
    if context.kind == "coefficient":
        words = half.folded[before[0] : after[1]]
        several = len(list(NOTICE_NUMBER.finditer(half.undated))) > 1
        return (
            "terms"
            if several and "terms" in left + right and not _OF_THE_ADJUSTMENT[half.language].search(words)
            else "adjustment"
        )
    if _SISTER_NOTICE[half.language].search(half.folded, before[0], after[1]):
        return "adjustment"
    previous = half.before(sentence)
    for roles in (left, right):
        for role in ("coefficient", "terms", "other"):
            if role in roles:
                return role
    if role_of_row := _SECTION_ROLES.get(sentence.section):
        return role_of_row
    earlier = _roles(half, *previous.place) if previous else []
    return "coefficient" if "coefficient" in earlier else "terms" if "terms" in earlier else "other"


def _dated(half: Half, place: Place, year: str | None, issued: date, last: date | None) -> tuple[date | None, int]:
    """The date within or just after a reference, and where the reference ends. `last` is that of the one before."""
    link = _TO_DATE.match(half.undated, place[1])
    for mention in half.dates_in(place[0], link.end() + 1 if link else place[1]):
        if mention.day:
            dated = replace(mention, year=mention.year or (int(year) if year else None))
            return dated.resolve(issued, past=True), max(place[1], mention.end)
    today = _TODAY.search(half.folded, max(0, place[0] - 12), place[1] + 25)
    return None if not today else last if today["same"] and last else issued, place[1]


def references(half: Half, context: Context) -> Iterator[Reading]:
    cited: list[tuple[int, date | None, Place]] = []
    for first in NOTICE_NUMBER.finditer(half.undated):
        if not first["number"]:
            yield unreadable("references", "a notice's number is damaged", first.span())
        found = first if first["number"] else None
        listed_from = len(cited)
        while found:
            near = cited and found.start() - cited[-1][2][1] < _NEAR
            day, end = _dated(half, found.span(), found["year"], context.cover.date, cited[-1][1] if near else None)
            cited.append((int(found["number"].replace(".", "").replace(",", "")), day, (found.start(), end)))
            found = _AND_ANOTHER.match(half.undated, end)
        # In "notices 11 and 12 of 3 May" the date serves both.
        if first[0].startswith(("avvisi", "notices")) and not any(day for _, day, _ in cited[listed_from:-1]):
            cited[listed_from:] = [(number, cited[-1][1], place) for number, _, place in cited[listed_from:]]
    if len(cited) > _MOST:
        yield unreadable("references", f"more than {_MOST} notices are cited", cited[0][2], rank=-1)
        return
    listed: dict[int, Reference] = {}
    places = []
    for index, (number, day, (start, end)) in enumerate(cited):
        sentence = half.sentence_at(start)
        since = max(sentence.start, cited[index - 1][2][1] if index else 0)
        until = min(sentence.place[1], cited[index + 1][2][0] if index + 1 < len(cited) else len(half.folded))
        role = _role(half, sentence, (since, start + 8), (end, max(end, until)), context)
        known = listed.get(number)
        if known and known.date and day and known.date != day:
            yield unreadable("references", f"notice {number} is given two dates", (start, end), rank=-1)
        if number != context.cover.number:
            kept = known.role if known and known.role != "other" and role != "amends" else role
            listed[number] = Reference(number=number, date=(known and known.date) or day, role=kept)
            places.append((start, end))
    if listed:
        yield read("references", tuple(listed.values()), *places)
