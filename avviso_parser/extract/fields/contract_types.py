"""Which contracts the notice adjusts."""

from collections.abc import Iterator

from avviso_parser.extract.readings import Context, Reading, read
from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Tokens
from avviso_parser.models.notice import ContractType

# Sentences that name contracts without saying that they are adjusted.
_ASIDE = "CONTACT|ISIN|SEPARATE|UNAFFECTED | NOT ...2 ADJUSTED|CONCERN|SUBJECT|LISTED|CHANGE|UNDERGO | NO DERIVATIVE"

_NAMED = Rule(
    "a contract type",
    "DERIVATIVE | (<= FUTURE ON SHARE|NAME{1,2} AND THAT? ON OWN|PLAIN? ) DIVIDEND"
    " | (<! ON|NAME ) SHARE (= AND DIVIDEND_FUTURE )",
    unless=_ASIDE,
    it="Opzioni e futures su azioni Alfa", en="Options and futures on Alfa shares",
    gives="stock_future, stock_option",
)  # fmt: skip
_TIED = Rule(
    "contracts on something", "ANY ...7 ON|UNDERLYING",
    it="La società si divide. Cambiano i futures su Alfa", en="The company splits. Futures on Alfa change",
    gives="stock_future",
)  # fmt: skip
_SAID_TO_CHANGE = Rule(
    "contracts that are adjusted",
    "(<= ADJUSTED ( DERIVATIVE COMMA|AND ){0,2} ) ANY | ANY ( COMMA|AND DERIVATIVE ){0,2} BE ADJUSTED"
    " | ^ ANY COLON? A_PRICE ...2 TIMES|BY|MULTIPLIED | (<= ^ LOT OF|FOR? ) ANY COLON? FROM NUMBER"
    " | ^ ANY LOT COLON? FROM NUMBER", unless="NEGATION|IF|EXAMPLE",
    it="Opzioni Alfa. Si rettificano anche le serie lunghe. Futures: prezzo × K",
    en="Alfa options. Options and futures are adjusted", gives="stock_future, stock_option",
)  # fmt: skip
_ON_DIVIDENDS = Rule(
    "futures on dividends", "FUTURE ON SHARE|OWN|PLAIN? DIVIDEND",
    it="Futures su dividendi Alfa", en="Futures on the dividends of Alfa", gives="dividend_future",
)  # fmt: skip
_ON_SHARES = Rule(
    "futures that are plainly on shares",
    "STOCK_FUTURE|SHARE | FUTURE ON ANY | FUTURE COMMA|AND DIVIDEND_FUTURE|FUTURE"
    " | (<= DIVIDEND_FUTURE|DIVIDEND COMMA|AND ) FUTURE",
    it="Futures su azioni e su dividendi Alfa", en="Stock futures and dividend futures on Alfa",
    gives="dividend_future, stock_future",
)  # fmt: skip
_HEADING = Rule(
    "a heading over one type's rows", "^ BULLET|DASH? FOR? DERIVATIVE ( ON SHARE|DIVIDEND )? ( COLON | $ )",
    it="Contratti futures:", en="Stock option contracts:",
)  # fmt: skip
# In clauses: how far a heading reaches.
_UNDER_A_HEADING = 5


def type_at(tokens: Tokens, index: int) -> ContractType:
    if tokens.is_a(index, "OPTION"):
        return "stock_option"
    on_dividends = tokens.is_a(index, "DIVIDEND_FUTURE|DIVIDEND") or tokens.at(_ON_DIVIDENDS, index)
    return "dividend_future" if on_dividends else "stock_future"


def types_named(tokens: Tokens) -> frozenset[ContractType]:
    return frozenset(type_at(tokens, found.start) for found in tokens.find(_NAMED))


def contract_types(tokens: Tokens, context: Context) -> Iterator[Reading]:
    """The row that lists them; else the opening sentence, and what the subject or a later sentence bears out."""
    named = tokens.find(_NAMED)
    chosen = [found for found in named if found.clause.row in ("contracts", "company")]
    has_row = bool(chosen) or any(clause.row == "contracts" for clause in tokens.clauses)
    if not chosen:
        chosen = [
            found
            for found in named
            if has_row
            or found.clause is named[0].clause
            or type_at(tokens, found.start) in context.in_subject
            or tokens.at(_TIED, found.start)
            or tokens.at(_SAID_TO_CHANGE, found.start)
        ]
    types = [(type_at(tokens, found.start), found) for found in chosen]
    first = dict(reversed(types))
    # "Dividend futures" are plain "futures" for the rest of a notice.
    if "dividend_future" in first and not any(k == "stock_future" and tokens.at(_ON_SHARES, f.start) for k, f in types):
        first.pop("stock_future", None)
    # A text that takes the subject's contracts as known may name just one of them, in passing.
    in_passing = not has_row and bool(named) and named[0].clause.number > 1 and set(first) < context.in_subject
    if first and not in_passing:
        yield read("contract_types", tuple(sorted(first)), *chosen, at=sorted(f.place() for f in first.values()))


def is_covered(kind: ContractType, adjusted: tuple[ContractType, ...]) -> bool:
    return kind in adjusted or (kind == "stock_future" and "dividend_future" in adjusted)


def other_contracts(tokens: Tokens, adjusted: tuple[ContractType, ...]) -> Iterator[tuple[ContractType, Clause]]:
    """Passages that speak of a contract type that the notice does not adjust."""
    for index in tokens.where("DERIVATIVE"):
        if not is_covered(kind := type_at(tokens, index), adjusted):
            clause = tokens.clause_at(index)
            if not tokens.says(clause, "SEPARATE|NOT|NO|UNAFFECTED|EXCLUDED"):
                yield kind, clause


_FOR_A_TYPE = Rule(
    "a figure for one type",
    "ANY ( SHARE? TO NUMBER )? SHARE|DECIMAL? BRACKET? FOR|ON ( type:DERIVATIVE | THAT ON type:DIVIDEND )"
    " (! AND DERIVATIVE )",
    it="500 azioni per le opzioni", en="500 shares for the options",
)  # fmt: skip


def contract_of(tokens: Tokens, index: int, since: int) -> ContractType | None:
    """The one type that the figure at `index` is given for: named after it, since the last figure, or in a heading."""
    if not tokens.has("DERIVATIVE"):
        return None
    if after := tokens.at(_FOR_A_TYPE, index):
        return type_at(tokens, after.at("type"))
    clause = tokens.clause_at(index)
    named = (
        tokens.where("DERIVATIVE", max(since, clause.start), index)
        or tokens.where("DERIVATIVE", clause.start, index)[-1:]
    )
    for above in (
        reversed(tokens.clauses[max(0, clause.number - _UNDER_A_HEADING) : clause.number]) if not named else ()
    ):
        if heading := tokens.at(_HEADING, above.start):
            named = tokens.where("DERIVATIVE", heading.start, heading.end)
            break
    types = {type_at(tokens, each) for each in named}
    return types.pop() if len(types) == 1 else None
