"""Whether the adjustment depends on something that has yet to happen, or is not going ahead."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, aside, read
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens

# '"Y" only if adjusted before' is a rule for the suffix.
_NO_CONDITION = "LETTER|SUFFIX | (<! IF|WHICH|THAT|ONCE ...10 ) MET_ALREADY | CONDITION ...2 COLON NO"

_CONDITIONS = (
    Rule("a condition",
         "(<! NOT|NO ...3-COMMA ) (<! BOND ) (! (<= IT BE ) PROVIDED_THAT ) CONDITION"
         " (! ( ANY{0,2} ADJUSTMENT|ROUNDED|RIGHTS_ISSUE | K (! BE ) | IT ( COLON | $ ) ) (<= SUBJECT ANY{1,3} ) )",
         unless=_NO_CONDITION,
         it="La rettifica è subordinata al via libera della Consob", en="The adjustment is subject to clearance",
         gives="yes"),
    Rule("an approval that is still to come", "(<! NOT|NO ...3-COMMA ) IF|SHOULD|PENDING ...12 APPROVAL",
         unless=_NO_CONDITION,
         it="Si procede se l'assemblea approva", en="It goes ahead if the meeting approves", gives="yes"),
    Rule("the row for conditions", "^ ...4 COLON (! NO )", rows=("conditions",),
         it="Condizioni sospensive: nulla osta", en="Conditions precedent: clearance", gives="yes"),
)  # fmt: skip
_ON_THE_COMPANY = Rule(
    "a condition that is not about the contracts' terms",
    "ONLY? ANY -TERM_OF_A_CONTRACT|SHARE_PRICE|KIND_OF_SERIES|CALL_OR_PUT|COMMA{0,60} (= COMMA | $ )",
    it="Purché la Consob approvi il prospetto entro il 5 giugno 2008",
    en="Provided that Consob approves the prospectus by 5 June 2008", gives="yes",
)  # fmt: skip
_DENIED = Rule(
    "no condition", "NOT|NO ...3-COMMA CONDITION ...3 $ | MET_ALREADY | CONDITION ...2 COLON NO",
    it="La rettifica non è subordinata ad alcuna condizione", en="The adjustment is not subject to any condition",
    gives="",
)  # fmt: skip
# What would happen if a condition failed; or a new day, which the rule for dates reads.
_CALLED_OFF = Rule(
    "called off",
    "(<! CLOSE|DAY OF ) ADJUSTMENT|TRANSACTION ...3-ORDERS|SERIES|EARLY_EXERCISE ( NOT AUX? TAKE_PLACE (! TO )"
    " | BE POSTPONED|CANCELLED|SUSPENDED )", unless="IF|SHOULD|OTHERWISE|NO|DIGITS|DATE|WEEK|ORDERS",
    it="L'operazione è rinviata", en="The adjustment will not take place",
)  # fmt: skip


def conditional(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """A condition on K or a price is noted too, and its words stay unread."""
    if found := sorted(tokens.find(_CONDITIONS), key=lambda each: each.start):
        whole = filter(None, (tokens.at(_ON_THE_COMPANY, each.start) for each in found))
        yield read("conditional", True, *whole, at=found[0].clause.place, rank=0)
    yield aside(*tokens.find(_DENIED), *called_off(tokens))


def called_off(tokens: Tokens) -> list[Found]:
    """Where the notice says that the adjustment is not going ahead."""
    return tokens.find(_CALLED_OFF)
