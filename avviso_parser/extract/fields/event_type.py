"""Which corporate action the notice is about."""

from collections.abc import Iterator

from avviso_parser.extract.fields.ratio import ratios
from avviso_parser.extract.readings import Context, Reading, aside, read
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens
from avviso_parser.models.names import name_key

_EVENTS = (
    Rule("a paid increase", "INCREASE|CAPITAL_INCREASE ...3 PAID_FOR | PAID IN? SHARE? CAPITAL_INCREASE",
         means="rights_issue",
         it="Aumento del capitale a pagamento", en="Paid capital increase", gives="rights_issue"),
    Rule("a rights issue", "RIGHTS_ISSUE", means="rights_issue",
         it="Offerta in opzione", en="Pre-emptive offer", gives="rights_issue"),
    Rule("a free increase", "INCREASE|CAPITAL_INCREASE ...4 FREE | FREE SHARE? CAPITAL_INCREASE", means="bonus_issue",
         it="Aumento di capitale a titolo gratuito", en="Free share capital increase", gives="bonus_issue"),
    Rule("a bonus issue", "BONUS_ISSUE", means="bonus_issue",
         it="Emissione gratuita", en="Scrip issue", gives="bonus_issue"),
    Rule("a capital increase", "CAPITAL_INCREASE", means="capital_increase",
         it="Aumento di capitale", en="Capital increase", gives="rights_issue"),
    Rule("a split", "SPLIT", means="split",
         it="Frazionamento", en="Stock split", gives="split"),
    Rule("a reverse split", "REVERSE_SPLIT", means="reverse_split",
         it="Raggruppamento", en="Reverse stock split", gives="reverse_split"),
    Rule("a conversion", "CONVERSION", means="conversion",
         it="Conversione", en="Conversion", gives="conversion"),
    Rule("an extraordinary dividend",
         "DIVIDEND|DISTRIBUTION|PORTION|ORDINARY ...6 EXTRAORDINARY (! MEETING )"
         " | EXTRAORDINARY CASH? DIVIDEND|DISTRIBUTION|PORTION | DISTRIBUTION OF RESERVES",
         means="extraordinary_dividend",
         it="Dividendo di natura straordinaria", en="Special cash dividend", gives="extraordinary_dividend"),
    Rule("shares handed out",
         "ASSIGNMENT|DISTRIBUTION ...6-SUM|DIVIDEND|ISIN|CODE SHARE | SHARE ASSIGNMENT|DISTRIBUTION",
         means="share_assignment",
         it="Assegnazione di azioni Beta", en="Assignment of Beta shares", gives="share_assignment"),
    Rule("holders are assigned shares", "BE ASSIGNED NUMBER ...4 SHARE", means="share_assignment",
         it="Saranno assegnate 2 azioni Beta", en="Holders will be assigned 2 Beta shares", gives="share_assignment"),
    Rule("a payment in kind", "IN_KIND", means="share_assignment",
         it="Dividendo in natura", en="Dividend in kind", gives="share_assignment"),
    Rule("a demerger", "DEMERGER", means="demerger",
         it="Scissione parziale", en="Spin-off", gives="demerger"),
    Rule("a merger", "MERGER", means="merger",
         it="Fusione", en="Merger", gives="merger"),
    Rule("a close-out", "CLOSE_OUT", means="close_out",
         it="Chiusura anticipata dei contratti", en="Settlement at fair value", gives="close_out"),
    Rule("a takeover", "TAKEOVER", means="takeover",
         it="Offerta pubblica", en="Tender offer", gives="other"),
)  # fmt: skip
_PAST = Rule(
    "an earlier event, or none",
    "( EARLIER|NO|ALREADY ANY? | NO ...2 BE | NOT BE SET | NOR"
    " | NO EARLY ) EVENT|DIVIDEND|EXTRAORDINARY|INCREASE|DISTRIBUTION|ASSIGNMENT",
    it="Le serie nate dal precedente frazionamento", en="Series from the previous split", gives="",
)  # fmt: skip
# Words that come up in describing an event without being a second one.
_PART_OF = {
    "close_out": {rule.means for rule in _EVENTS},
    "demerger": {"share_assignment", "capital_increase", "bonus_issue", "conversion", "extraordinary_dividend"},
    "merger": {"share_assignment", "capital_increase", "conversion", "takeover"},
    "conversion": {"share_assignment", "capital_increase", "takeover"},
    "bonus_issue": {"capital_increase", "share_assignment"},
    "rights_issue": {"capital_increase", "share_assignment", "conversion"},
    "extraordinary_dividend": {"share_assignment"},
    "split": {"share_assignment"},
    "reverse_split": {"share_assignment"},
}
# In tokens: from a count of shares to the name of their company.
_TO_THE_NAME = 6


def events_named(tokens: Tokens) -> list[Found]:
    past = {found.end - 1 for found in tokens.find(_PAST)}
    return sorted((found for found in tokens.find(_EVENTS) if found.start not in past), key=lambda found: found.start)


def _is_paid_in_shares(tokens: Tokens, kinds: set[str], context: Context) -> bool:
    """A dividend that comes as so many of another company's shares for so many held."""
    for *_, found in ratios(tokens, None) if kinds == {"extraordinary_dividend"} else ():
        names = tokens.where("NAME", found.at("new"), min(found.at("new") + _TO_THE_NAME, found.clause.end))
        of_another = bool(names) and tokens.value(names[0]).key != name_key(context.cover.company or "")
        if of_another and tokens.says(found.clause, "DIVIDEND|DISTRIBUTION|IN_KIND|RESERVES|PAID"):
            return True
    return False


def event_type(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """From the title and the terms; two actions at once are `other`, since one ratio would not give their K."""
    yield aside(*tokens.find(_PAST))
    if not (named := events_named(tokens)):
        return
    # In prose any sentence may name the action more precisely; and a close-out is told by its method.
    prose = not any(found.clause.row == "terms" for found in named)
    # Beside rules for adjusting, a close-out is an exception for some series, and stays unread.
    adjusts = tokens.has("PRICE_EQUATION|LOT_EQUATION|MULTIPLIED")
    leading = [
        found
        for found in named
        if found.clause.row == "terms"
        or found.clause is named[0].clause
        or (not adjusts if found.rule.means == "close_out" else prose)
    ]
    first = {found.rule.means: found for found in reversed(leading)}
    kinds = set(first) - {part for name in first for part in _PART_OF.get(name, ()) if part != name}
    if kinds <= {"capital_increase", "share_assignment"} and "capital_increase" in kinds:
        kind, loose = ("bonus_issue", False) if tokens.has("FREE") else ("rights_issue", True)
    elif _is_paid_in_shares(tokens, kinds, context):
        kind, loose = "share_assignment", False
    elif len(kinds) == 1 and "takeover" not in kinds:
        kind = next(iter(kinds))
        loose = kind == "share_assignment"
    else:
        kind, loose = "other", len(kinds) == 1
    same = {*first, kind, *_PART_OF.get(kind, ())}
    by = [found for found in named if found.rule.means in same]
    yield read("event.type", kind, *by, at=sorted(first[name].place() for name in kinds), loose=loose)
