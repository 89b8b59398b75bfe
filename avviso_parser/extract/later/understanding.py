"""Which clauses of a later notice may change the event in a way that no rule has read.

The test is stricter than for an adjustment. There, a sentence is taken to describe the standard method unless it shows
otherwise. Here, the notice was written because there was something to say.
"""

from collections.abc import Collection

from avviso_parser.extract.account.operative import OPERATIVE
from avviso_parser.extract.later.effects import SIDE_MATTERS
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Tokens

_CHANGES = (
    "POSTPONED|POSTPONEMENT|BROUGHT_FORWARD|CANCELLED|VOID|SUSPENDED|INSTEAD|MISPRINT|CORRECTION|APOLOGY"
    "|TO_BE_DEFINED|CLOSE_OUT"
)
_SIGNS = (
    f"{_CHANGES}|OPERATION|NEGATION|BUT|ONLY|CHANGE|REPLACED|READ_AS|AMENDS|DIFFERENT|PERCENT|FOREIGN_SUM|CASH|BASKET"
    "|REDONE|EQUATION|DAMAGED|YET|LATER|EARLY|PENDING|IF|CONDITION|KIND_OF_SERIES"
)
_OF_THE_EVENT = "ADJUSTMENT|K|TRANSACTION|EVENT|DIVIDEND|DETACH|POSITION|LOT|SUFFIX|RATIO"

_NO_CHANGE = (
    Rule("nothing changes",
         "NOTHING|NEGATION ...3-COMMA CHANGE|CONCERN|UNDERGO|NEEDED|ACTION ( TO|OF? ANY OR CANCELLED"
         " | TO|OF? POSTPONED|CANCELLED )? | NOT ...3 MARKET_RULES | NOT BE? POSTPONED|CANCELLED"
         " | PAYMENT ...4-DETACH|EX|ADJUSTMENT POSTPONED",
         it="Non occorre altro", en="Nothing changes"),
    Rule("orders and early exercise end as announced",
         "ORDERS|EARLY_EXERCISE ...30 CANCELLED|SUSPENDED | CANCELLED|SUSPENDED ...8 ORDERS|EARLY_EXERCISE",
         it="I long order saranno cancellati", en="Suspension of early exercise"),
    Rule("the condition, named as met",
         "CONDITION|PENDING (<= MET|MET_ALREADY|WAS|PROVISO ...20 ) | CONDITION (= ...30 MET|MET_ALREADY )"
         " | NOT PLUS? CONDITION",
         it="Si è avverata la condizione cui l'intervento era subordinato", en="The condition precedent has been met"),
    Rule("no condition is left", "NEGATION ...2 PROVISO (= REMAIN? $ ) | ^ ...4-BOOKED COLON NO $ | GRANTED",
         it="Non residuano condizioni sospensive", en="No conditions precedent remain"),
    Rule("the standard method", "MULTIPLIED|DIVIDED BY? K | (<= ^ ...6 ) AMENDS (<= SUPPLEMENTS )",
         it="Gli strike sono moltiplicati per K", en="The lot is divided by K"),
)  # fmt: skip


_A_NEW_DAY = Rule(
    "the event has a new day", "NEW ( EX|EFFECT|CUM DAY | DAY OF DETACH|EFFECT|EVENT|ADJUSTMENT )", unless="TRIAL",
    it="Dal 18 gennaio, nuova data di stacco", en="From 18 January, the new ex-date",
)  # fmt: skip


def is_on_a_side_matter(tokens: Tokens, clause: Clause) -> bool:
    return bool(tokens.within(SIDE_MATTERS, clause))


def signs_of_change(tokens: Tokens, clause: Clause, taken: Collection[int], *, routine: bool) -> list[int]:
    """In a `routine` notice, which is on a side matter, only a clause on the event itself can have any."""
    aside, on_the_event = is_on_a_side_matter(tokens, clause), tokens.says(clause, _OF_THE_EVENT)
    if news := [found.start for found in tokens.within(_A_NEW_DAY, clause)] if routine else []:
        return news
    if tokens.says(clause, "TRIAL") or (aside and routine) or ((aside or routine) and not on_the_event):
        return []
    harmless = {i for found in tokens.within(_NO_CHANGE, clause) for a, b in found.taken() for i in range(a, b)}
    signs = tokens.where(_CHANGES if aside or routine else _SIGNS, clause.start, clause.end)
    signs += [found.start for found in tokens.within(OPERATIVE, clause)]
    return sorted({*signs} - harmless - {*taken})
