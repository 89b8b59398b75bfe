"""Sums of money per share: a subscription price, a dividend, the cash that comes with shares."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.text.numbers import to_number
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Found, Tokens

FOREIGN = "the sum is not in euro"
_DIVIDEND, _RIGHTS = "extraordinary_dividend", "rights_issue"

# The last of these before a sum says what it is.
_CUES = "MONEY|WHILE|NOT_PAID_OUT|CONTRACT_SUM|EXTRAORDINARY|RESERVES|ORDINARY|PRICE|SUBSCRIBE|CASH"
_AFTER = (
    "sum:MONEY GROSS? ( PER|EACH CLASS? SHARE )? GROSS? ( OF|BE|IN | OF WHICH BE | COMMA ...5-MONEY COMMA BE"
    " | ...8-MONEY|AND AS )? DIVIDEND|PORTION?"
)
_NO_SUM_OF_ITS_OWN = "(! DIVIDEND? OF|EQUAL|COLON MONEY )"

# The first rule that takes a sum says what it is.
_ROLES = (
    Rule("a total", "sum:MONEY OF? MILLION|IN_TOTAL", means="aside", event=_DIVIDEND,
         it="Per euro 186 milioni", en="For EUR 186 million", gives=""),
    Rule("a sum for each contract", "sum:MONEY PER|EACH CONTRACT|DERIVATIVE|LOT", means="unread", event="merger",
         it="Più euro 744 per contratto", en="Plus euro 744 per contract", gives=""),
    Rule("a sum beside the lot",
         "(<= LOT|LOT_EQUATION ...30-EACH ) sum:MONEY (! ...3 EACH|PER )", means="unread", event="merger",
         it="Il lotto passa a 1.000 azioni più 35 euro", en="The lot goes to 1,000 shares plus EUR 35", gives=""),
    Rule("last year's", "sum:MONEY ...4-MONEY|BRACKET|COMMA LAST_YEAR | sum:MONEY PAID IN MONTH", means="aside",
         event=_DIVIDEND,
         it="Contro 0,44 euro lo scorso anno", en="Against 0.44 euro last year", gives=""),
    Rule("last year's, in brackets", "BRACKET LAST_YEAR COLON? sum:MONEY", means="aside", event=_DIVIDEND,
         it="(anno scorso: 0,44 euro)", en="(last year: 0.44 euro)", gives=""),
    Rule("paid already, or misprinted",
         "( PAID_ALREADY|MISPRINT | AMENDS NOTICE ...6 WHICH | (<! MONEY ...4 ) LAST_YEAR ) ...16-MONEY sum:MONEY",
         means="aside", event=_DIVIDEND,
         it="È stato pagato un acconto di 0,10 euro", en="Last year the company paid 0.10 euro", gives=""),
    Rule("an ordinary dividend that was paid already",
         "ORDINARY ...6-MONEY sum:MONEY ...8-MONEY|BRACKET|EXTRAORDINARY PAID_ALREADY|LAST_YEAR", means="aside",
         event=_DIVIDEND,
         it="Il dividendo ordinario di 0,19 euro, già pagato", en="The ordinary dividend of 0.19 euro, already paid",
         gives=""),
    Rule("said to be extraordinary", f"{_AFTER} EXTRAORDINARY {_NO_SUM_OF_ITS_OWN}", means="extra", event=_DIVIDEND,
         it="0,85 euro a titolo di dividendo straordinario", en="0.85 euro as a special dividend", gives="0.85"),
    Rule("said to be ordinary", f"{_AFTER} (! SHARE ) ORDINARY|ORDINARY_CLASS {_NO_SUM_OF_ITS_OWN}", means="ordinary",
         event=_DIVIDEND,
         it="0,32 euro di dividendo ordinario", en="0.32 euro as ordinary dividend", gives="0.32"),
    Rule("said to be a part of the price", f"{_AFTER} PREMIUM|NOMINAL|CAPITAL {_NO_SUM_OF_ITS_OWN}", means="aside",
         event=_RIGHTS,
         it="Di cui 0,73 euro di sovrapprezzo", en="Of which 0.73 euro is share premium", gives=""),
    Rule("an ordinary dividend", f"( ORDINARY | WHICH ORDINARY_CLASS (! SHARE ) ) ...20-{_CUES} sum:MONEY",
         means="ordinary", event=_DIVIDEND,
         it="Dividendo ordinario di 0,30 euro", en="Ordinary dividend of 0.30 euro", gives="0.30"),
    Rule("in cash", f"{_AFTER} CASH {_NO_SUM_OF_ITS_OWN}", means="cash", event="merger",
         it="0,57 euro in contanti", en="0.57 euro in cash", gives="0.57"),
    Rule("a sum that is a term of the contracts", f"CONTRACT_SUM ...20-{_CUES} sum:MONEY", means="unread",
         event=_RIGHTS,
         it="Lo strike è ridotto di 0,05 euro", en="The strike is reduced by 0.05 euro", gives=""),
    Rule("a sum that is not paid out", f"NOT_PAID_OUT ...20-{_CUES} sum:MONEY", means="aside", event=_RIGHTS,
         it="Azioni da nominali euro 0,52", en="Shares with a par value of euro 0.52", gives=""),
    Rule("an extraordinary dividend", f"EXTRAORDINARY|RESERVES ...20-{_CUES} sum:MONEY", means="extra",
         event=_DIVIDEND,
         it="Dividendo straordinario di 1,84 euro per azione ordinaria",
         en="Special dividend of EUR 1.84 per ordinary share", gives="1.84"),
    Rule("a subscription price", f"PRICE|SUBSCRIBE ...20-{_CUES} sum:MONEY", means="price", event=_RIGHTS,
         it="Al prezzo di €uro 1,943", en="At a price of EUR 1.943", gives="1.943"),
    Rule("a cash payment", f"CASH ...20-{_CUES} sum:MONEY", means="cash", event="merger",
         it="Con un conguaglio di 0,42 euro", en="With a cash payment of 0.42 euro", gives="0.42"),
    Rule("a sum with the shares", "AND|PLUS|WITH|FURTHER ...3-MONEY sum:MONEY", means="with", rank=1, event="merger",
         it="1,7 azioni Beta e 0,57 euro", en="1.7 Beta shares plus 0.57 euro", gives="0.57"),
    Rule("a sum with no word on it", "sum:MONEY", means="bare", rank=1, event=_DIVIDEND,
         it="Si distribuiscono 45 centesimi per azione", en="The company pays 45 cents per share", gives="0.45"),
)  # fmt: skip
_FIELDS: dict[str | None, dict[str, str]] = {
    _RIGHTS: dict.fromkeys(("price", "with", "bare"), "event.subscription_price"),
    _DIVIDEND: {
        **dict.fromkeys(("extra", "cash", "with", "bare"), "event.amount"),
        "ordinary": "event.ordinary_dividend",
    },
    **{
        event: dict.fromkeys(("cash", "extra", "with"), "event.amount")
        for event in ("merger", "conversion", "share_assignment", "demerger")
    },
}
_SIDE_BY_SIDE = Rule(
    "two sums with nothing between", "MONEY OR|OVER? sum:MONEY", event=_RIGHTS,
    it="Al prezzo di 1,50 euro 1,20 euro", en="At a price of 1.50 euro 1.20 euro", gives="1.50, 1.20",
)  # fmt: skip
_PLUS_PREMIUM = Rule(
    "a price before its premium", "(<! OF WHICH ...16 ) PLUS|FURTHER|INCREASED ...5 PREMIUM", event=_RIGHTS,
    it="Al prezzo di 1 euro oltre a 0,50 euro di sovrapprezzo", en="At 1 euro plus a premium of 0.50 euro",
    gives="unreadable",
)  # fmt: skip
_CASH_TOO = Rule(
    "cash without a sum", "(<! NOT|NO|NOR ...7 ) CASH_PAYMENT", unless="FRACTION|ROUNDED", event="merger",
    it="È previsto un conguaglio", en="A cash payment is made too", gives="unreadable",
)  # fmt: skip
_NO_CASH = Rule(
    "no cash", "NOT|NO|NOR ...4 CASH ( IN CASH )? | CASH BE? NOT", event="merger",
    it="Non sono previsti conguagli", en="With no cash payment", gives="",
)  # fmt: skip
_ATTACHED = Rule(
    "warrants or bonds come with the shares",
    "(<! NOT|NO|NOR ...3 ) (<! HOLDER OF ) (<! SHARE ( AND|OR OVER? OR? ) (= BOND ...1 OLD ) ) WARRANT|BOND",
    unless="EACH|ONE CONTRACT|DERIVATIVE | DELIVERY|LOT|UNDERLYING", event=_RIGHTS,
    it="Azioni con warrant abbinati", en="Shares with warrants attached", gives="yes",
)  # fmt: skip
_OF_THE_HOLDERS = Rule(
    "bonds that only give a right to subscribe",
    "NOT|NO|NOR ...3 WARRANT|BOND | HOLDER OF BOND | BONDHOLDER | SHARE AND|OR OVER? OR? BOND ...1 OLD",
    event=_RIGHTS,
    it="Offerta anche ai portatori di obbligazioni convertibili",
    en="Offered to the holders of convertible bonds too", gives="no",
)  # fmt: skip
# No sum per share is so large.
_A_TOTAL = 10_000


def _in_formula(tokens: Tokens) -> Iterator[Reading]:
    """The dividend in "K = (Pcum - 0.50) / Pcum", unless that is only its part above a threshold."""
    for found in () if tokens.has("THRESHOLD|EXCEEDING") else tokens.find(_FORMULA):
        equation = tokens.value(found.start)
        if equation.shape in ("P-N/P", "P-NP", "P-N-N/P-N"):
            places = [place for kind, place in zip(equation.shape, equation.tokens, strict=True) if kind == "N"]
            sums = [(to_number(tokens.half.text.folded[slice(*place)], tokens.language), place) for place in places]
            # The ordinary dividend is the one that the denominator deducts too.
            extra = [each for each in sums if len(sums) == 1 or each[0] != sums[-1][0]]
            if len(extra) == 1 and extra[0][0] is not None:
                yield read("event.amount", extra[0][0], found, at=extra[0][1])


_FORMULA = Rule(
    "the dividend within K's formula", "K_EQUATION", event=_DIVIDEND,
    it="K = (Pcum - 0,50) / Pcum", en="K = (Pcum - 0.50) / Pcum", gives="0.50",
)  # fmt: skip


def _sum(tokens: Tokens, field: str, found: Found, rank: int) -> Reading:
    index = found.at("sum")
    if tokens.is_a(index, "FOREIGN_SUM"):
        return unreadable(field, FOREIGN, tokens.place(index), rank - 1)._replace(by=(found,))
    return read(field, tokens.value(index), found, at=tokens.place(index), rank=rank)


def amounts(tokens: Tokens, context: Context) -> Iterator[Reading]:
    fields = _FIELDS.get(context.event, {})
    roles = tokens.claims(_ROLES, "sum") if tokens.has("MONEY") else {}
    # The second of two sums side by side is whatever the first is.
    twins = {found.at("sum"): found for found in tokens.find(_SIDE_BY_SIDE)}
    for index, found in roles.items():
        rule = roles[twins[index].start].rule if index in twins else found.rule
        if rule.means == "aside" or tokens.value(index) >= _A_TOTAL:
            yield aside(found)
        elif rule.means in fields:
            yield _sum(tokens, fields[rule.means], twins.get(index, found), rule.rank)
    yield aside(*tokens.find(_NO_CASH))
    if context.event == _DIVIDEND:
        yield from _in_formula(tokens)
    elif context.event == _RIGHTS:
        for found in tokens.find(_PLUS_PREMIUM):
            reason = "a share premium is added to the price, and the total is not clear"
            yield unreadable("event.subscription_price", reason, found.clause.place, -1)
    elif fields:
        for found in tokens.find(_CASH_TOO):
            yield unreadable("event.amount", "cash is paid too, and no sum in euro was read", found.clause.place)


def other_securities(tokens: Tokens, context: Context) -> Iterator[Reading]:
    if context.event == _RIGHTS:
        if attached := tokens.find(_ATTACHED):
            yield read("event.other_securities", True, *attached)
        elif mentioned := tokens.find(_OF_THE_HOLDERS):
            yield read("event.other_securities", False, *mentioned)
