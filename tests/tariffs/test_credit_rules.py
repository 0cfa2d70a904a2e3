from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.errors import Refusal
from tariffs.credit.policy import DEFAULT, Band
from tariffs.credit.ratings import SCALE
from tariffs.credit.rules import Financials, recommend

# In millions. Tangible net worth is 100 - 60 - 10 = 30.
RATED = {"total_assets": 100, "total_liabilities": 60, "intangible_assets": 10}
UNRATED = RATED | {"current_assets": 14, "current_liabilities": 10, "cash": 6, "total_debt": 40, "ebitda": 9}
UNRATED |= {"interest_expense": 2, "principal_due": 4, "operating_expenses": "18.25"}


def advice(ratings, millions=RATED, is_public=False, **changes):
    figures = Financials(**{name: Decimal(amount) * 10**6 for name, amount in (millions | changes).items()})
    return recommend(DEFAULT, ratings, figures, is_public=is_public)


@pytest.mark.parametrize(
    ("sp", "moodys", "limit"),
    [
        ("AAA", "Aaa", 2_250_000),
        ("A+", "A1", 2_250_000),
        ("A", "A2", 1_950_000),
        ("A-", "A3", 1_500_000),
        ("BBB+", "Baa1", 1_200_000),
        ("BBB", "Baa2", 750_000),
        ("BBB-", "Baa3", 450_000),
        ("BB+", "Ba1", 0),
    ],
)
def test_a_rating_earns_its_share_of_tangible_net_worth(sp, moodys, limit):
    assert advice({"sp": sp}).limit == advice({"moodys": moodys}).limit == limit


def test_the_lower_rating_counts():
    found = advice({"sp": "A+", "moodys": "Baa2"})
    assert found.limit == 750_000
    assert found.reasons[0] == "The customer is rated A+ by S&P and Baa2 by Moody's. The lower counts as BBB."


def test_the_limit_is_capped_and_never_negative():
    assert advice({"sp": "AA"}, total_assets=2000).limit == 50_000_000
    assert advice({"sp": "AA"}, total_liabilities=95).limit == 0


def test_an_unrated_company_is_scored():
    # Current ratio 1.4, debt to capital 0.5 and equity 0.3 are each halfway. Interest cover 4.5 is two thirds.
    found = advice({}, UNRATED)
    assert [mark.points for mark in found.marks] == [10, 15, 20, 10]
    assert (found.score, found.limit) == (55, 750_000)


def test_a_municipal_or_cooperative_has_its_own_scorecard():
    # Cover 1.5 is half of 35; equity 0.3 is 2/3 of 25; 120 days are 3/5 of 25; a current ratio of 1.4 is 3/5 of 15.
    found = advice({}, UNRATED, is_public=True)
    assert [str(mark.points) for mark in found.marks] == ["17.5", "16.7", "15.0", "9.0"]
    assert (found.score, found.limit) == (Decimal("58.2"), 750_000)
    assert advice({"fitch": "A"}, UNRATED, is_public=True).limit == 1_950_000


def test_no_interest_is_full_cover_unless_there_is_a_loss():
    assert advice({}, UNRATED, interest_expense=0).marks[2].points == 30
    assert advice({}, UNRATED, interest_expense=0, ebitda=-1).marks[2].points == 0


@pytest.mark.parametrize(
    ("ratings", "changes", "field"),
    [({}, {}, "current_assets"), ({"sp": "Baa1"}, {}, "sp"), ({"sp": "A"}, {"cash": 101}, "cash")],
)
def test_missing_or_impossible_figures_are_named(ratings, changes, field):
    with pytest.raises(Refusal) as caught:
        advice(ratings, **changes)
    assert caught.value.field == field


@given(st.sampled_from(range(len(SCALE) - 1)), st.integers(60, 5000))
def test_a_better_rating_never_gets_less(notch, assets):
    better, worse = (advice({"sp": SCALE[n]}, total_assets=assets).limit for n in (notch, notch + 1))
    assert 0 <= worse <= better <= 50_000_000


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bands": [Band("A", Decimal(2), 80), Band("BBB", Decimal(3), 50)]}, "larger share"),
        ({"bands": [Band("A", Decimal(3), 50), Band("BBB", Decimal(2), 50)]}, "higher score"),
        ({"public": DEFAULT.public[1:]}, "add up to 65"),
        ({"corporate": [replace(DEFAULT.corporate[0], weight=100, weak=Decimal(2))]}, "must be above"),
    ],
)
def test_a_policy_that_contradicts_itself_is_refused(changes, cause):
    with pytest.raises(Refusal, match=cause):
        replace(DEFAULT, **changes).check()
