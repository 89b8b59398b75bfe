"""An adjustment that is limited to some expiries."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens
from avviso_parser.models.trading_calendar import month_end

_TO_THE_DAY = "TO|OF|THAT|EXPIRY|A_MONTH|INCLUDED|AND|COMMA|BRACKET|UNBRACKET|ALL{0,6} when:DATE|MONTH"

# The first rule that takes a day or a month says which end it is.
_BOUNDS = (
    Rule("not after", f"( NOT|NO FOLLOWING|LATER | WITHIN|UNTIL | ON OR BEFORE ) {_TO_THE_DAY} INCLUDED?",
         means="until",
         it="Si rettificano le scadenze non successive a giugno 2021",
         en="Expiries up to and including June 2021 are adjusted", gives="2021-06-30"),
    Rule("not before", f"( NOT|NO BEFORE | ON OR FOLLOWING ) {_TO_THE_DAY}", means="since",
         it="Si rettificano le scadenze non anteriori a giugno 2021",
         en="Series expiring not before June 2021 are adjusted", gives="2021-06-01"),
    Rule("after", f"FOLLOWING|LATER {_TO_THE_DAY}", means="after",
         it="Si rettificano le scadenze successive a giugno 2021", en="Expiries after June 2021 are adjusted",
         gives="2021-07-01"),
    Rule("before", f"BEFORE {_TO_THE_DAY}", means="before",
         it="Si rettificano le scadenze anteriori a giugno 2021", en="Expiries before June 2021 are adjusted",
         gives="2021-05-31"),
    Rule("from",
         f"( FROM (= ...3 MONTH ) | (<= EXPIRY ...2 ) FROM | FROM EXPIRY ) {_TO_THE_DAY} ONWARDS?"
         " | when:MONTH ( ONWARDS | AND FOLLOWING|LATER )", means="since",
         it="Si rettificano le scadenze da giugno 2021 in poi", en="Expiries from June 2021 onwards are adjusted",
         gives="2021-06-01"),
    Rule("to", f"(<= DATE|MONTH ) TO {_TO_THE_DAY} INCLUDED?", means="until",
         it="Si rettificano le scadenze da giugno 2021 a marzo 2022",
         en="Expiries from June 2021 to March 2022 are adjusted", gives="2021-06-01, 2022-03-31"),
    Rule("a list of months",
         "EXPIRY OF|IN|ON|A_MONTH|ADJUSTED|CONCERN|COLON{0,4} when:DATE|MONTH"
         " | (<= DATE|MONTH ) COMMA|AND{1,2} OF? when:DATE|MONTH | when:MONTH (= ( COMMA|AND{1,2} MONTH )* EXPIRY )",
         means="months",
         it="Si rettificano le sole scadenze di giugno e settembre 2021",
         en="Only the June and September 2021 expiries are adjusted", gives="2021-06, 2021-09"),
)  # fmt: skip
_ON_EXPIRIES = Rule(
    "a sentence on expiries", "EXPIRY | MONTH ONWARDS (= SERIES ) | (<= ^ FROM ) MONTH ONWARDS",
    unless="WARRANT|BOND|OFFER|ORDERS|EXPIRED | NEW SERIES|EXPIRY"
    " | FURTHER|OTHER EXPIRY ...2 OPENED | OPENED FURTHER|OTHER EXPIRY",
    it="La rettifica riguarda solo le scadenze più vicine", en="Only the nearest expiries are adjusted",
    gives="unreadable",
)  # fmt: skip
_LEFT_ALONE = Rule(
    "the other expiries are left alone",
    "NOT ...2 ADJUSTED|CONCERN|SUBJECT|UNDERGO|CHANGE|APPLY | UNCHANGED|UNAFFECTED|EXCLUDED"
    " | KEEP ...3 FEATURES|PRICE|STRIKE|LOT ( AND ...1 FEATURES|PRICE|STRIKE|LOT )? OLD?",
    it="Le scadenze successive a dicembre 2021 non saranno rettificate",
    en="Expiries after December 2021 remain unchanged", gives="2021-12-31",
)  # fmt: skip
_THE_REST = Rule(
    "the rest, by the same limit",
    "( FOLLOWING|LATER|OTHER EXPIRY|SERIES | EXPIRY|SERIES|THAT FOLLOWING|LATER ) ...3-DATE|MONTH",
    it="Si rettificano le scadenze fino a giugno 2021. Le scadenze successive restano invariate",
    en="Expiries up to June 2021 are adjusted. Later expiries remain unchanged", gives="2021-06-30",
)  # fmt: skip
_EXCEPTION = Rule(
    "an exception", "(<! NO ) EXCEPT | DATE|MONTH COMMA? EXCLUDED | COMMA EXCLUDED",
    it="Tutte le serie, tranne la scadenza giugno 2021", en="All series, except the June 2021 expiry",
    gives="unreadable",
)  # fmt: skip
_ONLY = Rule(
    "only those", "BUT? ONLY|LIMITED BUT? | EXPIRY",
    it="Solo le scadenze fino a giugno 2021", en="Only expiries until June 2021", gives="2021-06-30",
)  # fmt: skip
_AMONG_ALL = Rule(
    "some expiries among all",
    "ALL|EACH ...8-DATE|MONTH|UNTIL|WITHIN COMMA|BRACKET PLAIN|UNKNOWN? INCLUDED|FURTHER ...4 EXPIRY",
    unless="ONLY|LIMITED|EXCEPT|EXCLUDED|NEGATION",
    it="Si rettificano tutte le serie, comprese quelle con scadenza giugno 2021",
    en="All series, including those expiring after June 2021, are adjusted", gives="",
)  # fmt: skip
_TURN = Rule(
    "the sentence turns to the other expiries",
    "WHILE | COMMA AND|THAT|LATER|OTHER|EXPIRY|SERIES | COMMA EARLIER|FOLLOWING (! TO|OF ) | COLON THAT|MONTH",
    it="Si rettificano le scadenze fino a giugno 2021, mentre le altre restano invariate",
    en="Expiries up to June 2021 are adjusted, while later ones remain unchanged", gives="2021-06-30",
)  # fmt: skip
# A sentence that gives some expiries their own lot, price or day does not say which are adjusted.
_OF_THEIR_OWN = (
    "LOT|ROUNDED|DECIMAL|LETTER|BROUGHT_FORWARD|POSTPONED|CANCELLED|CASH|DELIVERY|COUNT|EQUATION|ISIN|SETTLED"
)
_BEFORE_THE_WORD = 8
_SPARED = "a month that is left alone"
_AROUND = timedelta(days=14)
_DAY = timedelta(days=1)


def _ends(tokens: Tokens, index: int, clause: Clause, issued: date) -> tuple[date, date] | None:
    """In "giugno e settembre 2021" the year serves both months."""
    years = (tokens.value(later).year for later in tokens.where("DATE|MONTH", index, clause.end))
    mention = replace(tokens.value(index), year=next(filter(None, years), None))
    first = mention.resolve(issued) if mention.year else None
    return (first, first if mention.day else month_end(first.year, first.month)) if first else None


def _limit(found: Found, ends: tuple[date, date], spared: list[Found]) -> Reading:
    side = found.rule.means
    edge = {"until": ends[1], "after": ends[1] + _DAY, "before": ends[0] - _DAY, "since": ends[0]}[side]
    is_upper = side in ("until", "before")
    if spared:
        edge, is_upper = edge + _DAY if is_upper else edge - _DAY, not is_upper
    field = "expiries.until" if is_upper else "expiries.since"
    return read(field, edge, found, *spared, at=found.place("when"), rank=bool(spared))


def _in_clause(tokens: Tokens, clause: Clause, bounds: dict[int, Found], issued: date) -> Iterator[Reading]:
    if tokens.within(_AMONG_ALL, clause):
        return
    indexes = tokens.where("DATE|MONTH", clause.start, clause.end)
    mentions = [tokens.value(index) for index in indexes]
    # Series that expire around the adjustment itself need no exception.
    near = [m for m in mentions if m.day and (m.resolve(issued) or issued) <= issued + _AROUND]
    if len(near) < len(mentions) and tokens.within(_EXCEPTION, clause):
        yield unreadable("expiries.until", "the notice makes an exception among the expiries", clause.place, -1)
        return
    limits, months, only = [], {}, tokens.within(_ONLY, clause)
    # "In the March expiry only the price changes" sets no limit on the expiries.
    limiting = tokens.where("ONLY|LIMITED", clause.start, clause.end)
    is_limited = any(not tokens.is_a(index + 1, "A_PRICE|LOT") for index in limiting)
    named = tokens.where("EXPIRY|MONTH", clause.start, clause.end)[0]
    has_own_terms = tokens.has(
        _OF_THEIR_OWN,
        max([clause.body, named - _BEFORE_THE_WORD, *(i + 1 for i in tokens.where("EQUATION", clause.start, named))]),
        clause.end,
    )
    for number, index in enumerate(indexes):
        found, ends = bounds.get(index), _ends(tokens, index, clause, issued)
        if not found or not ends or (mentions[number].day and not tokens.has("EXPIRY", clause.start, index)):
            continue
        turn = next(iter(tokens.find(_TURN, index, clause.end)), None)
        spared = tokens.find(
            _LEFT_ALONE, indexes[number - 1] if number else clause.start, turn.start if turn else clause.end
        )
        if has_own_terms and not spared:
            continue
        if found.rule.means != "months":
            limits.append(_limit(found, ends, spared))
        elif spared:
            yield Reading(_SPARED, ends[0], (found, *spared), ())
        else:
            months[f"{ends[0]:%Y-%m}"] = found
    about_scope = (
        is_limited or clause.row in ("contracts", "series") or tokens.says(clause, "ADJUSTMENT|ADJUSTED|CONCERN")
    )
    # "Expiries after December are on the second page" says nothing of which are adjusted.
    if limits and (about_scope or any(limit.rank for limit in limits) or tokens.says(clause, "DERIVATIVE|CONTRACT|K")):
        yield from (limit._replace(by=(*limit.by, *only)) for limit in limits)
    elif months and about_scope:
        yield read(
            "expiries.months",
            tuple(sorted(months)),
            *months.values(),
            *only,
            at=[f.place("when") for f in months.values()],
        )
    # "The June expiry, which ends on 18 June" is over by the time of the adjustment.
    elif (
        limits
        or is_limited
        or any(not m.day and (m.year or m.month not in {each.month for each in near}) for m in mentions)
    ):
        yield unreadable(
            "expiries", "the notice seems to limit the expiries, in words that no rule knows", clause.place
        )


def expiries(tokens: Tokens, context: Context) -> Iterator[Reading]:
    clauses = dict.fromkeys(found.clause for found in tokens.find(_ON_EXPIRIES) if context.event != "close_out")
    bounds = tokens.claims(_BOUNDS, "when") if clauses else {}
    readings = [each for clause in clauses for each in _in_clause(tokens, clause, bounds, context.cover.date)]
    yield from (reading for reading in readings if reading.field != _SPARED)
    limits = {reading.field: reading.value for reading in readings if reading.value and not reading.rank}
    # "The December expiry is left alone" is harmless where the limit leaves it alone.
    for reading in readings:
        if (
            reading.rank
            and reading.field in limits
            and (reading.value >= limits[reading.field]) == (reading.field == "expiries.until")
        ):
            yield aside(*reading.by)
        if reading.field == _SPARED and not limits.get("expiries.since", date.min) <= reading.value <= limits.get(
            "expiries.until", date.max
        ):
            yield aside(*reading.by)
    for found in tokens.find(_THE_REST) if any(reading.value for reading in readings) else ():
        if spared := tokens.at(_LEFT_ALONE, found.end) or next(
            iter(tokens.find(_LEFT_ALONE, found.end, found.end + 8)), None
        ):
            yield aside(found, spared, *tokens.within(_TURN, found.clause))
