"""Whether orders left on the book are cancelled."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, read, unreadable
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens

FIELD = "long_orders_cancelled"
_ELSEWHERE = "^ -ORDERS{0,250} $"
_KEPT = "( SURVIVE|KEEP | REMAIN VALID|ON|IN )"

# In a sentence on orders, the first rule that matches counts.
_RULES = (
    Rule("none is kept", f"( NO ORDERS ... | NOT|NO BE|AUX{{0,2}} ) {_KEPT}", unless=_ELSEWHERE, means=True,
         it="Nessun long order sopravvive", en="Long orders will not be kept", gives="yes"),
    Rule("not cancelled", "NOT BE|AUX{0,2} CANCELLED | NO ORDERS ... CANCELLED | CANCELLED ...4 COLON NO|NOT $",
         unless=_ELSEWHERE, means=False,
         it="I long order non saranno cancellati", en="No long order will be deleted", gives="no"),
    Rule("cancelled", "ORDERS ...40 CANCELLED | CANCELLED ...8 ORDERS", means=True,
         it="I long order saranno cancellati", en="Long orders will be deleted", gives="yes"),
    Rule("kept", _KEPT, unless=_ELSEWHERE, means=False,
         it="Gli ordini restano validi", en="Orders remain valid", gives="no"),
    Rule("no word on what becomes of them", "LONG_ORDERS",
         it="Si raccomanda attenzione ai long order", en="Mind the long orders", gives="unreadable"),
)  # fmt: skip
_THEY_ARE_CANCELLED = Rule(
    "they are cancelled", "^ THIS|PLAIN? BE CANCELLED", means=True,
    it="Restano i long order. Saranno cancellati", en="Long orders may be left. These will be deleted", gives="yes",
)  # fmt: skip
_SAID_AGAIN = Rule(
    "cancelled, in other words", "CANCELLED | NOT", unless="SERIES|POSITION ...4 CANCELLED|NOT",
    it="I long order non eseguiti non sopravvivono e saranno cancellati",
    en="No long order survives: all will be deleted", gives="yes",
)  # fmt: skip


def long_orders(tokens: Tokens, context: Context) -> Iterator[Reading]:
    by_clause: dict[Clause, Found] = {}
    for found in tokens.find(_RULES) if tokens.has("ORDERS") else ():
        by_clause.setdefault(found.clause, found)
    # "Orders may be on the book. These will be deleted."
    for found in tokens.find(_THEY_ARE_CANCELLED):
        before = tokens.clauses[max(0, found.clause.number - 1)]
        if tokens.says(before, "ORDERS") and (before not in by_clause or by_clause[before].rule.means is None):
            by_clause.pop(before, None)
            by_clause[found.clause] = found
    for clause, found in by_clause.items():
        if found.rule.means is None:
            yield unreadable(FIELD, "the sentence does not say what becomes of them", clause.place)
        else:
            said_again = tokens.within(_SAID_AGAIN, clause) if found.rule.means else ()
            yield read(FIELD, found.rule.means, found, *said_again, at=clause.place)
