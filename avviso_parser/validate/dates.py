"""Do the dates fit the calendar and each other?"""

from collections.abc import Iterator

from avviso_parser.models.notice import ContractNotice
from avviso_parser.models.paths import EX, LAST_CUM, NOT_AFTER, flatten
from avviso_parser.models.result import Finding, error
from avviso_parser.models.trading_calendar import is_trading_day, next_session

_SUSPENDED = "early_exercise_suspended_on"
# Adjustments are announced days or weeks ahead. A year ahead is a misprint.
LONGEST_NOTICE_DAYS = 300


def closures(notice: ContractNotice) -> Iterator[Finding]:
    values = flatten(notice)
    for path in (LAST_CUM, EX, _SUSPENDED):
        if (day := values.get(path)) and not is_trading_day(day):
            yield error("not_trading_day", path, f"{day}, a {day:%A}, is not a trading day in Milan")


def order(notice: ContractNotice) -> Iterator[Finding]:
    cum, ex, deadline = notice.effective.last_cum_date, notice.effective.ex_date, notice.effective.not_after
    if cum and ex and ex != next_session(cum):
        yield error("date_order", EX, f"the ex-date {ex} is not the session after the last cum day {cum}")
    # K may be published on the morning of the ex-date, and a correction may come later still.
    if ex and ex < notice.date and not notice.referenced("amends"):
        yield error("date_order", EX, f"the ex-date {ex} is before the notice's own date {notice.date}")
    if ex and (ex - notice.date).days > LONGEST_NOTICE_DAYS:
        yield error("date_order", EX, f"the ex-date {ex} is {(ex - notice.date).days} days after the notice")
    if deadline and deadline < notice.date:
        yield error("date_order", NOT_AFTER, f"the deadline {deadline} is before the notice's own date")
    if deadline and cum and cum > deadline:
        yield error("date_order", LAST_CUM, f"the last cum day {cum} is after the notice's deadline {deadline}")
    values = flatten(notice)
    since, until = values.get("expiries.since"), values.get("expiries.until")
    if until and until < max(since or notice.date, notice.date):
        yield error("date_order", "expiries.until", f"a limit of {until} leaves no expiry to adjust")
    if (suspended := values.get(_SUSPENDED)) and ex and not min(notice.date, cum or ex) <= suspended <= ex:
        yield error("date_order", _SUSPENDED, f"early exercise is suspended on {suspended}, away from the ex-date {ex}")
    for reference in notice.references or ():
        if reference.date and reference.date > notice.date:
            yield error(
                "date_order", "references", f"notice {reference.number} is dated {reference.date}, after this one"
            )
        elif (
            reference.date
            and reference.date.year == notice.date.year
            and reference.date < notice.date
            and reference.number > notice.number
        ):
            yield error(
                "date_order",
                "references",
                f"notice {reference.number} has an earlier date and a higher number than this one",
            )
