"""The last cum day, the ex-date, or a deadline in their place."""

from collections.abc import Iterator
from datetime import date

from avviso_parser.extract.layout.halves import Half, Sentence
from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.text.patterns import Pattern, bilingual, ending
from avviso_parser.extract.tokens.dates import Mention
from avviso_parser.models.base import Language
from avviso_parser.models.paths import EX, LAST_CUM, NOT_AFTER
from avviso_parser.trading_calendar import month_end, next_session

# Words that may stand between a cue and its date.
_IT = (
    r"(?:[ ,:(]|\b(?:di|del|il|la|le|prossimo|al|dal|dalla|della|delle|nella|in|e'?|sara|a|partire|far|data|giorno"
    r"|giornata|seduta"
    r"|sessione|borsa|mercato|negoziazion[ei]|contrattazioni|fissat[ao]|previst[ao]|per|\w+di'?)\b"
    r"|\b(?:dell|dall|all|l)'){0,16}"
)
_EN = (
    r"(?:[ ,:(]|\b(?:on|of|the|is|will|shall|be|as|from|at|set|for|being|trading|business|market|session|date|starting"
    r"|\w*day)\b){0,16}"
)
_AT_THE_CLOSE = ending(
    it=rf"(?:\b(?<!\b(?:e|sara|rest\w+|rima\w+) (?=chius[oa]))"
    rf"(?:chiusura|termine|fine|conclusione|serata|sera|chius[iao]|conclus[ae]|terminat[ae]"
    rf"|dopo la (?:seduta|giornata))"
    rf"|\bcum(?:[ -](?:diritto|dividendo))?\b\"?){_IT}",
    en=rf"(?:\b(?<!(?:exchange|market)s? (?:is|are|will be|remains?) )"
    rf"(?:clos(?:e|es|ed|ing)|end(?! on)|(?<=(?:trading|session) )end(?:s|ed)|evening|after the (?:trading )?session)"
    rf"|\bcum(?:[ -](?:rights?|dividend|entitlement))?\b\"?){_EN}",
)
_TAKES_EFFECT = ending(
    it=rf"(?:\b(?:efficac(?:ia|e|i)|effett[oi]|decorr\w+|vigore|stacc\w+|avvio|inizio|apertura|partenza|operativ[aie])"
    rf"(?: (?:dell'|del |della )\w+(?: di rettifica| straordinario)?)?"
    rf"|\bex(?:[ -](?:diritto|dividendo|date))?\b\"?){_IT}",
    en=rf"(?:\b(?:effect(?:ive)?|force|opening|start)(?: date of the \w+(?: \w+)?)?"
    rf"|\bex(?:[ -](?:rights?|dividend|entitlement))?\b[\"-]?){_EN}",
)
# Further from the date, a cue is a weaker sign. The last one counts.
_NEARBY = bilingual(
    it=r"(?P<cum>ultim[ao] (?:\w+ )?(?:seduta|giornata|giorno|volta)|fino a tutto|\bcum\b"
    r"|(?:chiusura|termine|fine) dell[ae] (?:seduta|negoziazioni|contrattazioni|giornata))"
    r"|(?P<ex>prim[ao] (?:seduta|giornata|giorno)|\bex\b|stacc|riapertura|efficac|decorr)|entro|a condizione",
    en=r"(?P<cum>last (?:\w+ )?(?:session|day|time)|up to and including|\bcum\b|\bclose\b"
    r"|(?<!(?:exchange|market)s? (?:is|are|will be|remains?) )\bclosed\b|\bended\b)"
    r"|(?P<ex>first (?:\w+ )?(?:session|day)|\bex\b|detach|resumes|reopen|effect)|\bby\b|subject to",
)
_NEARBY_REACH = 80
_POINTS_BACK = Pattern(r"(?r)\b(?:quell[ao] del(?:l'| )|that of )")
_WEAK = 2
# "The session before 17 January" names the ex-date, and "the day after 14 January" the last cum day.
_NEXT_TO = ending(
    it=rf"\b(?:sedut|giorn)\w+ (?:\w+ ){{0,3}}(?:(?P<ex>(?:prece|antece)dente|precede)"
    rf"|(?P<cum>successiv[ao]|seguente))(?: (?:a|al|alla|il|la|quell[ao]) ?| all'| l'){_IT}",
    en=rf"\b(?:session|day) (?:\w+ )?(?:(?P<ex>before|preceding|prior to)|(?P<cum>after|following)){_EN}",
)
_FROM = ending(it=rf"\b(?:dal|dalla|dall'|da|partire){_IT}", en=rf"\b(?:from|as of|starting){_EN}")
_DEADLINE = ending(
    it=rf"\b(?:entro|non oltre|nel corso|al piu tardi)(?: (?:la |a )?fine)?{_IT}(?:mese{_IT})?",
    en=rf"\b(?:within|by|later than|during|before)(?: the end)?{_EN}(?:month{_EN})?",
)
_ROLE_AFTER = bilingual(
    it=r"[ ,(]+(?:e |sara |che e )?(?:l'|la |il )?"
    r"(?:(?P<cum>(?:a|alla|dopo la|in) chiusura|al termine|a fine|a mercat[oi] chius|ultim[ao] (?:\w+ ){1,3}\"?cum"
    r"|(?:[a-z' ]{1,60}, )?(?:(?:conclus|terminat|chius)e le (?:negoz|contratt)"
    r"|a (?:negoz|contratt)\w+ (?:conclus|terminat|chius)))"
    r"|(?P<ex>data (?:di )?(?:stacco|efficacia|ex)|prim[ao] (?:\w+ ){1,3}\"?ex|ex[ -]date"
    r"|produ\w+ (?:i suoi |i propri )effetti(?! civil| giurid| fiscal| contab)))",
    en=r"[ ,(]+(?:is |will be |which is )?(?:the )?"
    r"(?:(?P<cum>(?:at|after) (?:the )?(?:market )?(?:clos|end)|once (?:\w+ ){1,3}(?:closed|ended)"
    r"|last (?:\w+ ){0,2}\"?cum)"
    r"|(?P<ex>ex[ -](?:\w+ )?date|effective date|first (?:\w+ ){0,2}\"?ex))",
)
# What the words before a date are about, where that is not the adjustment. The last of them counts.
_TOPIC = bilingual(
    it=r"(?P<suspension>eserci\w+ anticipat)|(?P<orders>long order|\bordini|proposte di negoziazione)"
    r"|(?P<aside>disponibil|diffus|pubblica|comunicat[oi]\b|comunichera|res[oi] not|sito|assemblea|record date"
    r"|period[oi] di|adesion|diritti\b|civilistic|fiscal|contabil|godimento|messo in pagamento|pagabile"
    r"|prezzo (?:ufficiale|di riferimento)|rilevat|nuove serie|serie standard|revoca)"
    r"|(?P<own>rettificat[ie] (?:dopo|al|alla|con)\b"
    r"|(?:rettifica|intervento) (?:\w+ ){0,2}(?:effett|efficac|luogo|avv|esegu|applic|decorr)|stacc|\bcum\b)",
    en=r"(?P<suspension>early exercise|exercised early)|(?P<orders>\borders\b)"
    r"|(?P<aside>offer (?=clos|end)|availab|publish|announc|disclos|communicated|web ?site|meeting|record date|period\b"
    r"|rights (?:will|are|may)|legal|accounting|payable|(?:official|reference) price|(?:new|standard) series|delist)"
    r"|(?P<own>adjusted (?:after|at|with)\b|adjustments? (?:\w+ ){0,3}(?:effect|place|made|carried|appli)|\bex[ -]d"
    r"|\bcum\b)",
)
_OF_ADJUSTMENT = bilingual(
    it=r"rettific|intervent|\blott[oi]\b|coefficiente|\bk\b|contratti|serie|efficacia|\bex\b",
    en=r"adjust|\blots?\b|coefficient|\bk\b|contracts|series|effective|\bex\b",
)
_OF_SOMETHING_ELSE = bilingual(it=r"condizion|purche|scadenz|scadono", en=r"subject to|provided|condition|expir|maturi")
_IN_THE_PAST = bilingual(
    it=r"(?:stacc|rettific|pag|effettu|deliber|approv)at[oaie]\b|avvenut|scors|\bgia\b|conclus[oa]\b",
    en=r"detached|adjusted on|paid|\blast\b|already|took|\bw(?:as|ere|ent)\b",
)
_LATER = bilingual(
    it=r"\bdata\b[^\n]{0,80}(?:(?:sara|verra) (?:\w+ )?(?:comunicat|resa not|indicat|definit)"
    r"|da (?:definir|comunicar|destinar)|successivo avviso)",
    en=r"\bdate\b[^\n]{0,80}(?:be (?:announced|communicated|notified|confirmed|defined)"
    r"|(?:later|subsequent|further) notice)",
)
OF_A_NOTICE = Pattern(
    r"(?r)(?:(?<!cedola |coupon )\b(?:n[nor]?|numero|number)[.°]? ?|(?:avviso|notice) )[\d./,]+[ ,(]*"
    r"(?:[a-z']+[ ']){0,3}"
)
_DATE_ROWS = {"last_cum_date": LAST_CUM, "ex_date": EX}


def _role(sentence: Sentence, left: str, right: str, first: bool, language: Language) -> tuple[str, int] | None:
    """The field that a day belongs to, with the rank of that reading."""
    whole_left = left if first else sentence.text[: len(sentence.text) - len(right)]
    topic_found = _TOPIC[language].last(left) or _TOPIC[language].last(whole_left)
    topic = topic_found.lastgroup if topic_found else "orders" if sentence.section == "long_orders" else None
    in_row = first and sentence.opens_section
    if topic == "suspension" or (in_row and sentence.section == "early_exercise"):
        return None
    if next_to := _NEXT_TO[language].match(left):
        return (LAST_CUM if next_to["cum"] else EX, 1) if topic in (None, "own") else None
    after = _ROLE_AFTER[language].match(right)
    if _AT_THE_CLOSE[language].match(left) or (after and after["cum"]):
        # Orders are cancelled, and K is published, at the close of the last cum day, but that is only custom.
        return LAST_CUM, 3 if topic == "aside" else 2 if topic == "orders" else 0
    if in_row and sentence.section in _DATE_ROWS:
        return _DATE_ROWS[sentence.section], 0
    if after or (topic in (None, "own") and _TAKES_EFFECT[language].match(left)):
        return EX, 1
    if topic in (None, "own") and _FROM[language].match(left) and _OF_ADJUSTMENT[language].search(sentence.text):
        return EX, 2
    reach = len(left) if _POINTS_BACK.match(left) else _NEARBY_REACH
    if topic in (None, "own") and (nearby := _NEARBY[language].last(left[-reach:])) and nearby.lastgroup:
        return LAST_CUM if nearby["cum"] else EX, 2
    return None


def _deadline(sentence: Sentence, left: str, mention: Mention, issued: date, language: Language) -> date | None:
    about_it = sentence.section in ("adjustment_date", "ex_date", "last_cum_date") or (
        _OF_ADJUSTMENT[language].search(left)
        and not _OF_SOMETHING_ELSE[language].search(left)
        and not any(topic["aside"] for topic in _TOPIC[language].finditer(left))
    )
    if not about_it or not _DEADLINE[language].match(left):
        return None
    if mention.day is not None:
        return mention.resolve(issued)
    first = (
        mention.resolve(issued)
        if mention.year
        else date(issued.year + (mention.month < issued.month), mention.month, 1)
    )
    return first and month_end(first.year, first.month)


def _readings(half: Half, context: Context) -> Iterator[Reading]:
    language, issued, done = half.language, context.cover.date, 0
    for mention in half.dates:
        sentence, place = half.sentence_at(mention.start), (mention.start, mention.end)
        first = done <= sentence.start
        left = half.folded[max(done, sentence.start) : mention.start]
        right = half.folded[mention.end : sentence.place[1]]
        done = mention.end
        past = (mention.resolve(issued) or issued) < issued and _IN_THE_PAST[language].search(left[-40:])
        if past or OF_A_NOTICE.match(left):
            continue
        if deadline := _deadline(sentence, left, mention, issued, language):
            yield read(NOT_AFTER, deadline, place)
        elif mention.day is None:
            continue
        elif role := _role(sentence, left, right, first, language):
            day = mention.resolve(issued)
            yield (
                read(role[0], day, place, rank=role[1], loose=role[1] > 2)
                if day
                else unreadable(role[0], "no such date", place)
            )
        elif context.kind == "coefficient" and mention.resolve(issued) == next_session(issued):
            # K is published after the close of the last cum day.
            yield read(EX, next_session(issued), place, rank=2)
        elif sentence.section == "adjustment_date" and sentence.opens_section:
            yield unreadable(LAST_CUM, "the date is not said to be the last cum day or the ex-date", place)
    for found, _ in half.find(_LATER):
        yield Reading(LAST_CUM, None, (found.span(),), rank=8, loose=True, status="deferred")


def effective_dates(half: Half, context: Context) -> Iterator[Reading]:
    """A weak sign of one date counts only where neither date is plainly stated."""
    readings = list(_readings(half, context))
    plain = any(reading.rank < _WEAK and reading.field != NOT_AFTER for reading in readings)
    yield from (reading for reading in readings if not plain or reading.rank < _WEAK or reading.status != "stated")
