"""Milan's trading days. The exchange is open on the Italian holidays that are not listed here."""

from datetime import date, timedelta

from dateutil.easter import easter

_FIXED_CLOSURES = {(1, 1), (5, 1), (8, 15), (12, 24), (12, 25), (12, 26), (12, 31)}
_GOOD_FRIDAY_AND_EASTER_MONDAY = (-2, 1)
_FRIDAY = 4
_DAY = timedelta(days=1)

# Outside these years a date is taken for a misprint.
YEARS = range(1990, 2200)


def is_trading_day(day: date) -> bool:
    return (
        day.weekday() <= _FRIDAY
        and (day.month, day.day) not in _FIXED_CLOSURES
        and (day - easter(day.year)).days not in _GOOD_FRIDAY_AND_EASTER_MONDAY
    )


def next_session(day: date) -> date:
    day += _DAY
    while not is_trading_day(day):
        day += _DAY
    return day


def previous_session(day: date) -> date:
    day -= _DAY
    while not is_trading_day(day):
        day -= _DAY
    return day


def month_end(year: int, month: int) -> date:
    return date(year + month // 12, month % 12 + 1, 1) - _DAY


def monthly_expiry(year: int, month: int) -> date:
    """The third Friday, or the session before it where that is a closure."""
    third_friday = date(year, month, 15 + (_FRIDAY - date(year, month, 1).weekday()) % 7)
    return previous_session(third_friday + _DAY)
