"""What the signs that are left in a clause say of it, before the weights have their say."""

from collections.abc import Iterable

from avviso_parser.extract.tokens.rules import Rule
from avviso_parser.extract.tokens.stream import Clause, Tokens

# A grave sign leaves a clause unread by itself. Slight signs and unknown words do so in company, and it takes more
# of them in a clause that gave a value than in one that gave none.
_GRAVE, _SLIGHT, _UNKNOWN = 6, 2, 1
_IN_A_READ_CLAUSE, _IN_ANOTHER = 5, 3
# These rows are about what is booked, whatever their words.
_BOOKING_ROWS = ("intervention", "method", "prices", "lot", "adjustment_date")
# So are these, but a notice's closing paragraphs may follow them with no label between.
_LAST_ROWS = ("contracts", "series", "isin", "early_exercise")

_PAYS_OUT = Rule(
    "a sum that holders receive", "DIVIDEND|CASH|DISTRIBUTION|GIVEN|HOLDER|FURTHER|PAID", unless="NOT_PER_SHARE",
    it="Si stacca anche un dividendo di 0,20 euro", en="Holders also receive 0.20 euro",
)  # fmt: skip


def are_too_many(tokens: Tokens, left: Iterable[int], *, gave_a_value: bool) -> bool:
    """For the clause to count as read or routine."""
    each = (
        _GRAVE if tokens.is_a(i, "GRAVE_SIGN") else _UNKNOWN if tokens.is_a(i, "UNKNOWN") else _SLIGHT for i in left
    )
    return sum(each) >= (_IN_A_READ_CLAUSE if gave_a_value else _IN_ANOTHER)


def bears_on_booking(tokens: Tokens, clause: Clause, left: list[int]) -> bool:
    if clause.row in _BOOKING_ROWS or (clause.row in _LAST_ROWS and clause.opens_row) or tokens.says(clause, "BOOKED"):
        return True
    if any(tokens.is_a(index, "MATTERS_ANYWHERE") for index in left):
        return True
    if any(tokens.is_a(index, "SUM") for index in left) and tokens.within(_PAYS_OUT, clause):
        return True
    # A sentence that is not about the company either may be about the contracts without naming them.
    opens_with_a_name = tokens.is_a(clause.body, "NAME") and not tokens.is_a(clause.body + 1, "COLON")
    on_the_company = clause.row == "terms" or opens_with_a_name or tokens.says(clause, "OF_THE_COMPANY")
    return not on_the_company and any(tokens.is_a(index, "OPERATION") for index in left)


def beyond_routine(tokens: Tokens, clause: Clause, left: list[int], kinds: Iterable[Rule]) -> list[int]:
    """The signs that do not go with these kinds of routine."""
    allowed = "|".join(["DATE|NEGATION", *(kind.means for kind in kinds if kind.means)])
    kept = [i for i in left if tokens.is_a(i, "GRAVE_SIGN") and not tokens.is_a(i, allowed)]
    # A routine word does not excuse a restriction in a sentence that says what is adjusted, or how.
    if tokens.says(clause, "TERM_ADJUSTED" if clause.row in _BOOKING_ROWS else "LOT_EQUATION|PRICE_EQUATION"):
        kept = sorted({*kept, *(i for i in left if tokens.is_a(i, "ONLY|LIMITED"))})
    return kept


def are_decisive(tokens: Tokens, clause: Clause, left: Iterable[int]) -> bool:
    """A lot or an expiry that no rule took may be the very one that is booked."""
    decisive = "DECISIVE" + "|FIGURE" * tokens.says(clause, "LOT") + "|DATE|MONTH" * tokens.says(clause, "EXPIRY")
    return any(tokens.is_a(index, decisive) for index in left)
