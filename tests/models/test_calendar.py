from datetime import date, timedelta

import pytest

from avviso_parser.models.trading_calendar import is_trading_day, monthly_expiry, next_session, previous_session


def test_the_rule_gives_the_published_closures(shared):
    listed = (shared / "engine" / "weekday-closures-2004-2026.txt").read_text().split()
    days = (date(2004, 1, 1) + timedelta(n) for n in range((date(2027, 1, 1) - date(2004, 1, 1)).days))
    assert [str(day) for day in days if day.weekday() < 5 and not is_trading_day(day)] == listed


@pytest.mark.parametrize(
    ("cum", "ex"),
    [
        ("2024-03-28", "2024-04-02"),
        ("2019-12-30", "2020-01-02"),
        ("2020-12-23", "2020-12-28"),
        ("2020-06-01", "2020-06-02"),
    ],
)
def test_neighbouring_sessions(cum, ex):
    assert (str(next_session(date.fromisoformat(cum))), str(previous_session(date.fromisoformat(ex)))) == (ex, cum)


def test_an_expiry_on_good_friday_moves_to_the_thursday():
    assert (monthly_expiry(2020, 12), monthly_expiry(2025, 4)) == (date(2020, 12, 18), date(2025, 4, 17))
