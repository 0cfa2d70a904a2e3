from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.errors import Refusal
from portal.units.calendars import add_business_days, nerc_holidays
from portal.units.money import dollars, figure, rounded, unit_price
from portal.units.profile import Profile, Segment
from portal.units.times import Month, hour_start, hours_between, instant
from tests.region import CHICAGO, local

segments = st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30), st.integers(-5, 20)), max_size=6)


def profile_of(rows):
    return Profile.summed(Segment(hour_start(start), hour_start(stop), mw) for start, stop, mw in rows)


def by_hour(rows):
    return [sum(mw for start, stop, mw in rows if start <= hour < stop) for hour in range(31)]


@given(segments, segments)
def test_profile_arithmetic_agrees_with_hour_by_hour_sums(first, second):
    difference = profile_of(first).minus(profile_of(second))
    expected = [a - b for a, b in zip(by_hour(first), by_hour(second), strict=True)]
    assert [difference.at(hour_start(hour)) for hour in range(31)] == expected
    assert difference.mwh == sum(expected)
    assert profile_of(first).fits_within(profile_of(second)) == all(mw <= 0 for mw in expected)
    assert (
        Profile.from_json(difference.to_json())
        == difference
        == profile_of([(h, h + 1, mw) for h, mw in enumerate(expected)])
    )


def test_a_stated_profile_may_not_overlap():
    with pytest.raises(Refusal, match="overlap"):
        Profile.stated([Segment(hour_start(0), hour_start(2), 5), Segment(hour_start(1), hour_start(3), 5)])


@given(st.decimals(-1000, 1000, places=4))
def test_rounding_is_half_up(value):
    assert rounded(Fraction(value)) == value.quantize(Decimal("0.01"), ROUND_HALF_UP)


def test_figures_are_written_for_people():
    assert [dollars(Decimal("-1234.5")), unit_price(Decimal("0.20000")), unit_price(Decimal("0.1250"))] == [
        "−$1,234.50",
        "$0.20",
        "$0.125",
    ]
    assert [figure(1000), figure(Decimal("39.600000")), figure(0)] == ["1,000", "39.6", "0"]


@pytest.mark.parametrize(("number", "hours"), [(2, 672), (3, 743), (11, 721), (12, 744)])
def test_months_are_cut_in_the_providers_zone(number, hours):
    assert hours_between(*Month(2026, number).bounds(CHICAGO)) == hours


@pytest.mark.parametrize(("text", "cause"), [("2026-03-08 02:30", "does not exist"), ("2026-11-01 01:30", "twice")])
def test_a_time_that_a_clock_change_makes_unclear_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        instant(local(f"{text}+00:00").replace(tzinfo=None), CHICAGO)


def test_a_nerc_holiday_moves_from_sunday_but_not_from_saturday():
    assert sorted(nerc_holidays(2021)) == [
        date(2021, *day) for day in [(1, 1), (5, 31), (7, 5), (9, 6), (11, 25), (12, 25)]
    ]


def test_business_days_skip_federal_holidays():
    assert add_business_days(date(2026, 10, 9), 1) == date(2026, 10, 13)  # Columbus Day is the 12th.
    assert add_business_days(date(2021, 12, 30), 1) == date(2022, 1, 3)  # New Year's Day is observed on the 31st.
