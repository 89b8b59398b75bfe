"""The last cum day, the ex-date, or a deadline in their place."""

from collections.abc import Iterator
from datetime import date

from avviso_parser.extract.fields.early_exercise import EARLY_EXERCISE
from avviso_parser.extract.fields.references import dates_of_notices
from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.text.dates import Mention
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.paths import EX, LAST_CUM, NOT_AFTER
from avviso_parser.models.trading_calendar import is_trading_day, month_end, next_session

_WEAK = 2
_CUM, _EX = "2021-03-12", "2021-03-15"
_TO_THE_DAY = "DATE_LINK{0,14} day:DATE"
_OTHER_CUES = "DATE|LAST|FIRST|CUM|EX|DETACH|EFFECT|CLOSE|RESUME|WITHIN|CONDITION"

# The first rule that takes a day says which it is.
_DAYS = (
    Rule("the session before a day", f"SESSION|DAY ...3-DATE BEFORE (! COMMA|BRACKET ) THAT? {_TO_THE_DAY}",
         means=EX, rank=1,
         it="Chiusura della seduta precedente il 15 marzo 2021", en="The session before 15 March 2021", gives=_EX),
    Rule("the session after a day", f"SESSION|DAY ...3-DATE|COMMA FOLLOWING (! COMMA|BRACKET ) THAT? {_TO_THE_DAY}",
         means=LAST_CUM, rank=1,
         it="Dalla seduta successiva al 12 marzo 2021", en="From the day after 12 March 2021", gives=_CUM),
    Rule("at the close", f"( (! (<= BE|REMAIN ) CLOSED ) CLOSE|CUM | AFTER SESSION|DAY ) {_TO_THE_DAY}",
         means=LAST_CUM,
         it="Chiusura delle negoziazioni del 12 marzo 2021", en="At the end of the session on 12 March 2021",
         gives=_CUM),
    Rule("a day, at the close",
         "day:DATE COMMA|BRACKET? ( WHICH? BE? ( TO|AT|IN|AFTER|ONCE|WHEN SESSION{0,2} BE|AUX? CLOSE"
         " | LAST ...3 CUM | AFTER LAST? SESSION (! OF ) )"
         " | ( ...8-DATE|COMMA COMMA )? ( CLOSED SESSION | TO|WITH SESSION CLOSED ) )", means=LAST_CUM,
         it="Il 12 marzo 2021, a mercato chiuso", en="On 12 March 2021, after the close", gives=_CUM),
    Rule("a day, which is the last session", "day:DATE BE LAST SESSION|DAY BEFORE OF? ADJUSTMENT $", means=LAST_CUM,
         it="Il 12 marzo 2021 è l'ultima seduta prima della rettifica",
         en="12 March 2021 is the last session before the adjustment", gives=_CUM),
    Rule("the row for the last cum day", "^ ...8-DATE COLON ...16-DATE day:DATE", rows=("last_cum_date",),
         means=LAST_CUM,
         it="Ultima seduta cum: prevista per il giorno 12/03/2021", en="Last cum day: expected to be 12/03/2021",
         gives=_CUM),
    Rule("the row for the ex-date", "^ ...6-DATE COLON ...16-DATE day:DATE", rows=("ex_date",), means=EX,
         it="Data di efficacia: 15 marzo 2021", en="Effective date: 15 March 2021", gives=_EX),
    Rule("a day, which is the ex-date",
         "day:DATE COMMA|BRACKET? WHICH? BE? ( DAY OF? DETACH|EFFECT|EX | EX|EFFECT DAY | FIRST ...3 EX"
         " | PRODUCE OWN? EFFECT (! LEGAL ) )", means=EX, rank=1,
         it="Il 15 marzo 2021 (data di stacco)", en="On 15 March 2021, the ex-date", gives=_EX),
    Rule("takes effect",
         f"(<! EVE OF? ) ( EFFECT|DETACH|START DAY? ( OF ANY EXTRAORDINARY? )? | EX ) {_TO_THE_DAY}", means=EX, rank=1,
         it="Con efficacia 15 marzo 2021", en="It will have effect on 15 March 2021", gives=_EX),
    Rule("from a day on", f"FROM {_TO_THE_DAY}", unless="^ -OF_THE_ADJUSTMENT{0,250} $", means=EX, rank=_WEAK,
         it="Lotti rettificati dal 15 marzo 2021", en="Adjusted lots from 15 March 2021", gives=_EX),
    Rule("the last session, further off",
         "( LAST ...1 SESSION|DAY|TIME | UNTIL INCLUDED | CUM | CLOSE OF SESSION|DAY | CLOSED"
         f" | AT|AFTER CLOSE ) ( ...14-{_OTHER_CUES} | ...30-{_OTHER_CUES} THAT OF ) day:DATE", means=LAST_CUM,
         rank=_WEAK,
         it="L'ultima seduta alle condizioni attuali è quella del 12 marzo 2021",
         en="The last session on the present terms is that of 12 March 2021", gives=_CUM),
    Rule("the first session, further off",
         f"(<! EVE OF? ) ( FIRST ...1 SESSION|DAY | EX|DETACH|RESUME|EFFECT ) ( ...14-{_OTHER_CUES}"
         f" | ...30-{_OTHER_CUES} THAT OF ) day:DATE", means=EX, rank=_WEAK,
         it="La prima seduta con le nuove condizioni cade il 15 marzo 2021",
         en="The first session on the new terms falls on 15 March 2021", gives=_EX),
)  # fmt: skip
# What the words before a date are about. The last of them counts.
_TOPICS = (
    Rule("early exercise", EARLY_EXERCISE, means="suspension",
         it="Esercizio anticipato sospeso dalla sera del 12 marzo 2021",
         en="No early exercise from the close on 12 March 2021", gives=""),
    Rule("orders", "ORDERS", means="orders",
         it="Gli ordini decadono dal 15 marzo 2021", en="Orders lapse with effect from 15 March 2021", gives=""),
    Rule("something other than the adjustment",
         "ANOTHER_DATE | OFFER ...8-ADJUSTMENT|CONTRACT|DERIVATIVE CLOSE | NEW|STANDARD SERIES"
         " | (<! EX|CUM ) RIGHTS (<! NUMBER ANY )", means="aside",
         it="Le serie sono disponibili dal 15 marzo 2021", en="The series are available from 15 March 2021", gives=""),
    Rule("the adjustment",
         "ADJUSTED AFTER|TO|AT|WITH | ADJUSTMENT ...3 EFFECT|TAKE_PLACE|APPLY|DONE | DETACH|CUM | EX DAY|DIVIDEND",
         means="own",
         it="Come pubblicato, la rettifica ha effetto dal 15 marzo 2021",
         en="As published, the adjustment takes effect on 15 March 2021", gives=_EX),
)  # fmt: skip
_DEADLINE = Rule(
    "no later than",
    "(<! CONDITION|EXPIRY|ANOTHER_DATE ...40-DATE ) WITHIN ( TO? CLOSE (! OF SESSION ) )? DATE_LINK|A_MONTH{0,8}"
    " day:DATE|MONTH",
    it="La rettifica avrà luogo entro il mese di aprile", en="The adjustment will take place by the end of April",
    gives="2021-04-30",
)  # fmt: skip
_IN_THE_PAST = Rule(
    "a day that is over", "PAST ...7 day:DATE",
    it="Il dividendo è stato staccato con effetto 1 febbraio 2021",
    en="The dividend was detached with effect from 1 February 2021", gives="",
)  # fmt: skip
_LATER = Rule(
    "the day will be announced",
    "DAY ...14 ( WILL_BE ...1 ANNOUNCED|SET | TO_BE_DEFINED | FOLLOWING|FURTHER NOTICE )",
    unless="K|ISIN|LOT|EXPIRY|DELIVERY",
    it="La data sarà comunicata in seguito", en="The date will be announced later", gives="deferred",
)  # fmt: skip
_DATE_ROWS = ("adjustment_date", "ex_date", "last_cum_date")
# Orders are cancelled, and K is published, at the close of the last cum day, but that is only custom.
_RANK_AT_THE_CLOSE = {"orders": _WEAK, "aside": _WEAK + 1}


def _deadline(found: Found, issued: date) -> date | None:
    tokens, clause = found.tokens, found.clause
    mention: Mention = tokens.value(found.at("day"))
    if clause.row not in _DATE_ROWS and not tokens.has("OF_THE_ADJUSTMENT", clause.start, found.start):
        return None
    if mention.day is not None:
        return mention.resolve(issued)
    year = issued.year + (mention.month < issued.month)
    first = mention.resolve(issued) if mention.year else date(year, mention.month, 1)
    return first and month_end(first.year, first.month)


def _topic(tokens: Tokens, index: int) -> str:
    clause = tokens.clause_at(index)
    before = max(tokens.find(_TOPICS, clause.start, index), key=lambda found: found.start, default=None)
    by_row = {"long_orders": "orders", "early_exercise": "suspension"}.get(clause.row or "", "own")
    return by_row if before is None or (by_row == "suspension" and clause.opens_row) else str(before.rule.means)


def _day(found: Found, issued: date) -> Reading | None:
    topic, rank = _topic(found.tokens, found.at("day")), found.rule.rank
    if topic == "suspension":
        return None
    if topic != "own" and not found.rule.rows and not (found.start == found.at("day") and rank):
        if rank:
            return None
        rank = _RANK_AT_THE_CLOSE[topic]
    if not (day := found.tokens.value(found.at("day")).resolve(issued)):
        return unreadable(found.rule.means, "no such date", found.place("day"))
    # The company's operation may take legal effect on a holiday.
    if rank and found.clause.row == "terms" and not is_trading_day(day):
        return None
    return read(found.rule.means, day, found, at=found.place("day"), rank=rank, loose=rank > _WEAK)


def _readings(tokens: Tokens, context: Context) -> Iterator[Reading]:
    issued, done = context.cover.date, dates_of_notices(tokens)
    for found in tokens.find(_IN_THE_PAST):
        if (tokens.value(found.at("day")).resolve(issued) or issued) < issued:
            done.add(found.at("day"))
    for found in tokens.find(_DEADLINE):
        if found.at("day") not in done and (deadline := _deadline(found, issued)):
            done.add(found.at("day"))
            yield read(NOT_AFTER, deadline, found, at=found.place("day"))
    claimed = tokens.claims(_DAYS, "day")
    for index in tokens.where("DATE"):
        if index in done:
            continue
        clause = tokens.clause_at(index)
        if index in claimed and (reading := _day(claimed[index], issued)):
            yield reading
        elif context.kind == "coefficient" and tokens.value(index).resolve(issued) == next_session(issued):
            # K is published after the close of the last cum day.
            yield read(EX, next_session(issued), at=tokens.place(index), rank=_WEAK)
        elif clause.row == "adjustment_date" and clause.opens_row:
            yield unreadable(
                LAST_CUM, "the date is not said to be the last cum day or the ex-date", tokens.place(index)
            )
    for found in tokens.find(_LATER):
        yield Reading(LAST_CUM, None, (), (found.place(),), rank=8, loose=True, status="deferred")
        yield aside(found)


def effective_dates(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """A weak sign of one date counts only where neither date is plainly stated."""
    readings = list(_readings(tokens, context))
    plain = any(reading.rank < _WEAK and reading.field in (LAST_CUM, EX) for reading in readings)
    yield from (reading for reading in readings if not plain or reading.rank < _WEAK or reading.status != "stated")
