"""The lot before and after the adjustment."""

from collections.abc import Iterator

from avviso_parser.extract.fields.basket import is_by_basket
from avviso_parser.extract.fields.contract_types import contract_of
from avviso_parser.extract.fields.formulas import EQUATIONS, lot_token, operations
from avviso_parser.extract.readings import Context, Reading, aside, read, unreadable
from avviso_parser.extract.text.numbers import to_number
from avviso_parser.extract.text.offsets import BREAKS, Place
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Found, Tokens

BASE, ADJUSTED = "base_lot", "adjusted_lot"

_ON_THE_LOT = Rule(
    "a sentence on the lot",
    "LOT|A_SIZE|LOT_EQUATION | EACH|ONE ...2 CONTRACT | EACH|ONE DERIVATIVE ADJUSTED | SHARE UNDERLYING"
    " | UNDERLYING SHARE | UNDERLYING OF DERIVATIVE|CONTRACT | SHARE PER|EACH CONTRACT"
    " | CONTRACT WHICH|THAT? BE FOR | CONTRACT|DERIVATIVE ...3 REPRESENT | NUMBER SHARE? OVER|DIVIDED BY? K"
    " | DIVIDED BY? K (= COLON|COMMA? FROM NUMBER TO NUMBER SHARE )",
    it="Ogni contratto rappresenta 500 azioni", en="Each contract covers 500 shares", gives="500",
)  # fmt: skip
_FIGURE = Rule(
    "a figure that may be a lot",
    "(<! EXCEEDING|COMPARED | ARITHMETIC OF ) (! ONE|UNITY ) lot:NUMBER"
    " (! DECIMAL|DIGIT|PERCENT|DAY|NEW|CONTRACT|LOT|MILLION|SESSION|DERIVATIVE|FORMULA"
    " | SHARE ...4-COUNT|COMMA|AND EACH (! CONTRACT|DERIVATIVE ) ) shares:SHARE?",
    it="Il lotto è di 2.500 azioni", en="The lot is 2,500 shares", gives="2500",
)  # fmt: skip
_LED_TO = Rule(
    "words that lead to a lot",
    "(<="
    " OF|TO|FROM|IN|AT|BE|AS|EQUAL|BECOME|REMAIN|DIVIDED|BETWEEN|OLD|INSTEAD|LOT|STANDARD|ADJUSTED|AGAINST|A_SIZE"
    "|CONTRACT|ADJUSTMENT|THAT_IS|COMES_TO|UNCHANGED|REPRESENT|BEFORE|ON|AND|DIVIDEND|COLON|BRACKET|EQUALS|ARROW"
    "|RESULT|THEREFORE | BE FOR ) DIGITS | DIGITS (= DIVIDED|OVER BY? K )",
    it="Lotto pari a 500", en="Lot: 500", gives="500",
)  # fmt: skip
_OLD, _NEW = (
    "OLD|BEFORE|STANDARD|CUM|INSTEAD|AGAINST|DIVIDED|DIVIDEND|WAS",
    "ADJUSTED|NEW|AFTER|EX|BECOME|WILL_BE|RESULT|COMES_TO|ROUNDED|MOVES|CHANGE",
)
_FORMERLY = (
    "SHARE? ( COMMA|BRACKET? INSTEAD|AGAINST OF? OLD? | COMMA|BRACKET FROM | BRACKET OLD|ALREADY ) COUNT"
    " (! SHARE? TO|ARROW )"
)
# The first rule that takes a lot says which it is.
_AGES = (
    Rule("the lot that is divided",
         "lot:NUMBER SHARE? UNBRACKET? COMMA? BE? ( DIVIDED | BY|AND|OVER|TIMES|COLON K | TIMES|OVER UNITY )"
         " | lot:NUMBER ( SHARE? OLD (! LOT|FROM ) | SHARE ...6-COUNT|COMMA|AND BE DIVIDED )", means=BASE,
         it="Il nuovo lotto è 1.000 diviso K", en="The new lot is 1,000 divided by K", gives="1000"),
    Rule("one lot in place of another", f"(<! FROM|INSTEAD|AGAINST|OLD ) lot:NUMBER (= {_FORMERLY} )", means=ADJUSTED,
         it="Il lotto è di 625 azioni invece di 500", en="The lot is 625 shares (previously 500)", gives="625, 500"),
    Rule("from one lot to another",
         "(<= NUMBER SHARE? CLASS? COMMA? ) (<! TO NUMBER SHARE? CLASS? COMMA? ) TO|ARROW lot:NUMBER", means=ADJUSTED,
         it="Il lotto passa da 500 a 650 azioni", en="The lot goes from 500 to 650 shares", gives="500, 650"),
    Rule("what the formula comes to", "(<= LOT_EQUATION ...6 THAT_IS|EQUAL|COMES_TO|RESULT ) lot:NUMBER",
         means=ADJUSTED,
         it="Aex = 500 × 1/K, vale a dire 625 azioni", en="Aex = 500 × 1/K, namely 625 shares", gives="500, 625"),
    Rule("what the division comes to",
         "(<= ( BY|FOR|PER | DIVIDED|OVER ) K ...5-COUNT ( SET|EQUAL IN|AT|TO? | EQUALS|THAT_IS|RESULT|COMES_TO )"
         " | DIVIDED|OVER BY? K ( COLON | COMMA BE OF? | COMMA|AND ...3-COUNT|LOT|OLD|FROM THEREFORE ) ) lot:NUMBER"
         " (! SHARE? TO|ARROW | ...4-COMMA|COUNT BECOME|MOVES|WILL_BE )", means=ADJUSTED,
         it="Il lotto di 100 azioni è diviso per K ed è fissato in 400 azioni",
         en="The lot of 100 shares is divided by K and set at 400 shares", gives="100, 400"),
    Rule("the old lot",
         f"( INSTEAD? {_OLD} ...16-{_NEW}|COUNT|WHILE | FROM | BEFORE OF? ADJUSTMENT ...2-COUNT ) lot:NUMBER",
         means=BASE,
         it="Lotto attuale: 500", en="Current lot: 500", gives="500"),
    Rule("the new lot", f"{_NEW} ...16-{_OLD}|COUNT|WHILE lot:NUMBER", means=ADJUSTED,
         it="Il lotto diventa di 650 azioni", en="The lot becomes 650 shares", gives="650"),
)  # fmt: skip
_IN_PLACE_OF = Rule(
    "in place of another lot", _FORMERLY,
    it="Lotto = 625, anziché 500", en="Lot = 625, from 500", gives="625, 500",
)  # fmt: skip
_ANOTHER_LOT = Rule(
    "the lot of other series, or a misprint",
    "NEW STANDARD? SERIES|CONTRACT|EXPIRY | NEW_LISTING|MINIMUM_LOT|MISPRINT"
    " | STANDARD NAME? SERIES|DERIVATIVE|CONTRACT | UNAFFECTED"
    " | ^ K ...6-LOT|CONTRACT A_SIZE -LOT|CONTRACT{0,60} $ | SERIES|CONTRACT STANDARD | WILL_BE LISTED"
    " | NOT BE? ADJUSTED|CONCERN | CONTRACT|DERIVATIVE ON BENEFICIARY",
    it="Le nuove serie avranno un lotto di 500 azioni", en="New series will have a lot of 500 shares", gives="",
)  # fmt: skip
_OWN_LOT = Rule(
    "each series' own lot", "OWN OLD? LOT | LOT ...2 OF|FOR EACH|SINGLE | LOT ...2 EACH SERIES",
    it="Ogni serie divide per K il proprio lotto", en="The lot of each series is divided by K", gives="per_series",
)  # fmt: skip
# In tokens, as in "le 500 azioni che compongono il lotto".
_LOT_WORD_AFTER = 5
_LOT_WORD_BEFORE = 16


def _per_series(found: Found, loose: bool) -> Reading:
    reason = "each series keeps its own lot"
    contract = contract_of(found.tokens, found.start, 0)
    return Reading(BASE, None, (found,), (found.place(),), 3, loose, "per_series", reason, contract)


def _lot(field: str, place: Place, rank: int, since: int, *by: Found) -> Reading:
    tokens = by[0].tokens
    written = tokens.half.text.folded[slice(*place)]
    lot = tokens.number(by[0].start, whole=True) if rank else to_number(written, tokens.language, whole=True)
    if not lot or lot != int(lot):
        return unreadable(field, "the lot is not a whole number above zero", place)
    return read(field, int(lot), *by, at=place, rank=rank, contract=contract_of(tokens, by[0].start, since))


def _from_equations(tokens: Tokens, ocr: bool) -> Iterator[Reading]:
    since = 0
    for found in tokens.find(EQUATIONS):
        equation = tokens.value(found.start)
        shape = equation.shape
        if token := lot_token(equation, ocr):
            is_figure = shape[token[0]] == "N"
            yield _lot(BASE, equation.tokens[token[0]], 0, since, found) if is_figure else _per_series(found, False)
            if shape.rstrip("K").endswith("=N"):
                yield _lot(ADJUSTED, equation.tokens[shape.rindex("N")], 0, since, found)
        elif shape == "N" and equation.left in ("lot", "base"):
            is_new = equation.left == "lot" or tokens.at(_IN_PLACE_OF, found.end)
            yield _lot(ADJUSTED if is_new else BASE, equation.tokens[0], 0, since, found)
        since = found.end


def _figures(tokens: Tokens, clause: Clause, end: int) -> Iterator[Found]:
    words = [found.start for found in tokens.within(_ON_THE_LOT, clause)]
    any_yet, plain = False, tokens.half.text.plain
    for found in tokens.find(_FIGURE, clause.start, end):
        lot, (start, stop) = tokens.number(found.start, whole=True), tokens.place(found.start)
        if not lot or lot != int(lot) or (words and words[0] > found.end + _LOT_WORD_AFTER):
            continue
        in_cell = plain[start].isdigit() and (plain[start - 1] in BREAKS or plain[stop : stop + 1] in BREAKS)
        about_lot = any_yet or clause.row == "lot" or any(0 < found.start - word <= _LOT_WORD_BEFORE for word in words)
        if found.has("shares") or (about_lot and (in_cell or tokens.at(_LED_TO, found.start))):
            any_yet = True
            yield found


def _from_prose(tokens: Tokens, clause: Clause, end: int, context: Context) -> Iterator[Reading]:
    if not (figures := list(_figures(tokens, clause, end))):
        return
    ages: dict[int, Found] = {}
    for age in tokens.within(_AGES, clause):
        ages.setdefault(age.at("lot"), age)
    fields: dict[Found, str | None] = {}
    for before, found in zip([None, *figures], figures, strict=False):
        if found.start in ages:
            fields[found] = ages[found.start].rule.means
        elif before is None:
            fields[found] = None
        elif contract_of(tokens, found.start, before.end) not in (None, contract_of(tokens, before.start, 0)):
            fields[found] = fields.get(before)
        elif found.start - tokens.is_a(found.start - 1, "CELL") == before.start + 1 and fields.get(before) != ADJUSTED:
            fields[found] = ADJUSTED
        else:
            yield unreadable(BASE, "the sentence has a second lot, and does not say which is which", found.place())
    # A lot with no word on its age is the other one of a pair; alone, it is the one that the notice is about.
    told = set(fields.values())
    untold = ADJUSTED if BASE in told or (context.kind == "coefficient" and ADJUSTED not in told) else BASE
    since = 0
    for found, field in fields.items():
        # A basket takes the place of the lot, and is read by its own rule.
        if (field or untold) == BASE or not is_by_basket(tokens, context):
            by = (found, *filter(None, [ages.get(found.start)]))
            yield _lot(field or untold, found.place("lot"), 1, since, *by)
        since = found.end


def lots(tokens: Tokens, context: Context) -> Iterator[Reading]:
    yield from _from_equations(tokens, context.ocr)
    divisions = [operation.found for operation in operations(tokens) if operation.thing == "lot"]
    clauses = {found.clause for found in (*tokens.find(_ON_THE_LOT), *divisions)}
    for clause in sorted(clauses.union(clause for clause in tokens.clauses if clause.row == "lot")):
        if tokens.says(clause, "DAMAGED"):
            yield unreadable(BASE, "a figure has a character that could not be read", clause.place, 2)
        if not tokens.says(clause, "NUMBER") or (tokens.says(clause, "ADDRESS") and not tokens.says(clause, "LOT")):
            continue
        end = min(
            [
                clause.end + 1,
                *(at for at in tokens.where("BASKET", clause.start, clause.end) if tokens.has("OF|FROM", at, at + 4)),
            ]
        )
        if another := tokens.within(_ANOTHER_LOT, clause):
            end = min(tokens.where("WHILE", clause.start, another[0].start), default=clause.start)
            if tokens.says(clause, "MISPRINT"):
                yield aside(*tokens.find(_FIGURE, end, clause.end + 1))
        yield from _from_prose(tokens, clause, end, context)
    yield from (_per_series(found, loose=False) for found in tokens.find(_OWN_LOT))
    yield from (_per_series(found, loose=True) for found in divisions)
