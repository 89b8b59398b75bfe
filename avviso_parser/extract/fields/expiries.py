"""An adjustment that is limited to some expiries."""

from collections.abc import Iterator
from datetime import date, timedelta

from avviso_parser.extract.layout.halves import Half
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.patterns import bilingual, ending
from avviso_parser.extract.tokens.dates import Mention
from avviso_parser.trading_calendar import month_end

_EXPIRY = bilingual(it=r"scadenz[ae]|scadono|scadent[ei]", en=r"\bexpir(?!ed)|maturit|maturing")
_OF_OTHER_THINGS = bilingual(
    it=r"warrant|obbligazion|offerta|nuove (?:serie|scadenze)|\bordini|long order",
    en=r"warrant|\bbonds?\b|\boffer\b|new (?:series|expir)|\borders\b",
)
_BOUND = ending(
    it=r"\b(?:(?P<until>fino|sino|entro|non (?:oltre|dopo|successiv\w|posterior\w)|a|al)"
    r"|(?P<after>(?<!non )(?:successiv\w|posterior\w|oltre|dopo))(?: al?| alla)?"
    r"|(?P<before>(?<!non )(?:(?:precedent\w|anterior\w)(?: al?| alla)?|prima d\w+))"
    r"|(?P<since>non (?:precedent\w|anterior\w|prima)|partire da\w*|da|dal|dalla))"
    r"(?:[ ']|\b(?:a|al|alla|all|il|la|l|di|del|quell[ae]|scadenza|mese|tutto)\b){0,10}",
    en=r"\b(?:(?P<until>up to|until|through|to|by|on or before|not? later than|not (?:after|beyond))"
    r"|(?P<after>(?<!\b(?:or|not?) )(?:after|beyond|later than))"
    r"|(?P<before>(?<!\b(?:or|not?) )(?:before|prior to|earlier than))"
    r"|(?P<since>not? (?:before|prior to|earlier than)|from|on or after))"
    r"(?: |\b(?:and including|the|that of|expiry|of|month)\b|[,()]){0,10}",
)
_LISTED = ending(
    it=r"(?:scadenz[ae]|scadono)(?: (?:di|del|nel|in|mese|mesi|nei|rettificate|interessate)\b)*:? ?"
    r"|^(?:,| e| ed) (?:di )?",
    en=r"(?:expir|maturi)\w+(?: (?:in|of|on|months?|affected|adjusted)\b)*:? ?|^(?:,|,? and) |\b(?:the|only) ",
)
_LEFT_ALONE = bilingual(
    it=r"\bnon (?:\w+ ){0,2}(?:rettificat|interessat|oggetto|subi|modificat|si applica)|invariat|esclus[ie]\b|immutat"
    r"|(?:conservano|mantengono) (?:\w+ ){0,2}(?:prezzi|caratteristiche|condizioni|lotto|strike)",
    en=r"\bnot (?:\w+ ){0,2}(?:adjusted|affected|subject|apply|changed)|unchanged|unaffected|excluded"
    r"|(?:keep|retain) their (?:\w+ )?(?:prices|strikes|terms|lot|features)",
)
_EXCEPT = bilingual(
    it=r"(?<!senza )eccezion|eccetto|tranne|\bsalv[ao]\b(?! \S*approv)|esclusione|\besclus[ao]\b|, esclus[ie]\b"
    r"|fuorche|\bmeno\b",
    en=r"(?<!without )except|excluding|exclusion|exclusive\b|other than|apart from|\bsave\b|\bbut\b|\d,? excluded",
)
_SCOPE = bilingual(it=r"rettific|intervent|interess|riguard", en=r"adjust|intervention|affect|concern")
_LIMITS = bilingual(
    it=r"\b(?:sol[eo]|soltanto|limitat\w+|esclusivamente|unicamente)\b", en=r"\b(?:only|solely|limited)\b"
)
_CLAUSE_END = bilingual(it=r",? mentre|, e |, le |, quelle", en=r",? wh(?:ile|ereas)|, and |, (?:those|later)")
_RUNS_OUT = bilingual(it=r"si estingue|\bscade\b|sara regolata", en=r"\b(?:lapses|expires|will settle)\b")
_AROUND = timedelta(days=14)
_DAY = timedelta(days=1)


def _ends(mention: Mention, issued: date) -> tuple[date, date] | None:
    first = mention.resolve(issued) if mention.year else None
    return (first, first if mention.day else month_end(first.year, first.month)) if first else None


def expiries(half: Half, context: Context) -> Iterator[Reading]:
    language = half.language
    for sentence in half.saying(_EXPIRY) if context.event != "close_out" else ():
        if _OF_OTHER_THINGS[language].search(sentence.text):
            continue
        start, end = sentence.place
        mentions = half.dates_in(start, end)
        # Series that expire around the adjustment itself need no exception.
        issued = context.cover.date
        far = any(not m.day or (m.resolve(issued) or issued) > issued + _AROUND for m in mentions)
        if far and _EXCEPT[language].search(sentence.text):
            reason = "the notice makes an exception among the expiries"
            yield unreadable("expiries.until", reason, sentence.place, rank=-1)
            continue
        months: dict[str, tuple[int, int]] = {}
        understood, done = False, start
        for index, mention in enumerate(mentions):
            left, place, done = half.folded[done : mention.start], (mention.start, mention.end), mention.end
            # In "giugno e settembre 2021" the year serves both months.
            year = next((later.year for later in mentions[index:] if later.year), None)
            ends = _ends(Mention(*place, year, mention.month, mention.day), context.cover.date)
            named = _EXPIRY[language].search(half.folded, start, mention.start if mention.day else end)
            if not ends or not named:
                continue
            clause_end = _CLAUSE_END[language].search(half.folded, mention.end, end)
            clause = half.folded[mention.start - len(left) : clause_end.start() if clause_end else end]
            spared = bool(_LEFT_ALONE[language].search(clause))
            if bound := _BOUND[language].match(left):
                side = next(name for name, words in bound.groupdict().items() if words)
                if mention.day and side == "since" and not _EXPIRY[language].search(left[-25:]):
                    continue
                edge = {"until": ends[1], "after": ends[1] + _DAY, "before": ends[0] - _DAY, "since": ends[0]}[side]
                is_upper = side in ("until", "before")
                if spared:
                    edge, is_upper = edge + _DAY if is_upper else edge - _DAY, not is_upper
                yield read("expiries.until" if is_upper else "expiries.since", edge, place, rank=spared)
                understood = True
            elif (
                not spared
                and _LISTED[language].match(left)
                and (months or _EXPIRY[language].search(left) or not mention.day)
            ):
                months[f"{ends[0]:%Y-%m}"] = place
        # "The June expiry, which ends on 18 June" is over by the time of the adjustment.
        at_hand = {m.month for m in mentions if m.day and (m.resolve(issued) or issued) <= issued + _AROUND}
        at_hand = at_hand if _RUNS_OUT[language].search(sentence.text) else set()
        about_scope = sentence.section in ("contracts", "series") or _SCOPE[language].search(sentence.text)
        if months and not understood and (about_scope or _LIMITS[language].search(sentence.text)):
            yield read("expiries.months", tuple(sorted(months)), *months.values())
        elif not understood and (
            any(not m.day and (m.year or m.month not in at_hand) for m in mentions)
            or _LIMITS[language].search(sentence.text)
        ):
            yield unreadable(
                "expiries", "the notice seems to limit the expiries, in words that no rule knows", sentence.place
            )
