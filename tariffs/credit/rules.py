"""From ratings and financial statements to a recommended unsecured limit, with its reasons."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, fields
from decimal import Decimal
from fractions import Fraction

from portal.errors import Refusal
from portal.units.money import ZERO, dollars, figure, rounded
from tariffs.credit.policy import Band, Measure, Policy
from tariffs.credit.ratings import AGENCIES, SCALE, notch

PARTS = [
    ("intangible_assets", "total_assets"),
    ("current_assets", "total_assets"),
    ("cash", "total_assets"),
    ("current_liabilities", "total_liabilities"),
    ("total_debt", "total_liabilities"),
]


@dataclass(frozen=True)
class Financials:
    """One year's statements, in dollars. A rated customer need give only the first three."""

    total_assets: Decimal
    total_liabilities: Decimal
    intangible_assets: Decimal
    current_assets: Decimal | None = None
    current_liabilities: Decimal | None = None
    cash: Decimal | None = None
    total_debt: Decimal | None = None
    ebitda: Decimal | None = None
    interest_expense: Decimal | None = None
    principal_due: Decimal | None = None
    operating_expenses: Decimal | None = None

    @property
    def tangible_net_worth(self) -> Decimal:
        return self.total_assets - self.total_liabilities - self.intangible_assets

    @property
    def missing(self) -> list[str]:
        return [field.name for field in fields(self) if getattr(self, field.name) is None]

    def check(self) -> None:
        for part, whole in PARTS:
            if (getattr(self, part) or ZERO) > getattr(self, whole):
                raise Refusal(f"This is part of {whole.replace('_', ' ')}, so it cannot be more.", part)


@dataclass(frozen=True)
class Mark:
    """One line of a scorecard. `ratio` is None where there is nothing to divide by."""

    label: str
    ratio: Decimal | None
    points: Decimal
    weight: int


@dataclass(frozen=True)
class Recommendation:
    limit: Decimal
    reasons: list[str]
    marks: list[Mark]
    score: Decimal | None


def recommend(policy: Policy, ratings: Mapping[str, str], figures: Financials, *, is_public: bool) -> Recommendation:
    """A rating decides where there is one, and otherwise the score. `is_public` means municipal or cooperative."""
    figures.check()
    if figures.missing and not ratings:
        raise Refusal("A customer without a rating is scored, which needs this figure.", figures.missing[0])
    marks = [] if figures.missing else scorecard(policy.public if is_public else policy.corporate, figures)
    score = sum((mark.points for mark in marks), Decimal()) if marks else None
    band, standing = _by_rating(policy, ratings) if ratings else _by_score(policy, score or ZERO, is_public)
    limit, sizing = _size(policy, band, figures)
    return Recommendation(limit, [standing, *sizing], marks, score)


def scorecard(measures: Sequence[Measure], figures: Financials) -> list[Mark]:
    terms = _terms(figures)
    return [_mark(measure, *terms[measure.name]) for measure in measures]


def _terms(figures: Financials) -> dict[str, tuple[Fraction, Fraction]]:
    """Each measure's numerator and denominator."""
    assets, liabilities, _, current, owed, cash, debt, ebitda, interest, principal, expenses = (
        Fraction(amount) for amount in astuple(figures)
    )
    return {
        "current_ratio": (current, owed),
        "debt_to_capital": (debt, debt + assets - liabilities),
        "interest_cover": (ebitda, interest),
        "equity_to_assets": (Fraction(figures.tangible_net_worth), assets),
        "debt_service_cover": (ebitda, interest + principal),
        "days_of_cash": (365 * cash, expenses),
    }


def _mark(measure: Measure, numerator: Fraction, denominator: Fraction) -> Mark:
    weak, strong = Fraction(measure.weak), Fraction(measure.strong)
    if denominator <= 0:
        # Having nothing to cover is as good as cover gets, whereas having no capital is as bad.
        earned = measure.weight if numerator > 0 and strong > weak else 0
        return Mark(measure.label, None, rounded(earned, 1), measure.weight)
    ratio = numerator / denominator
    share = min(max((ratio - weak) / (strong - weak), Fraction(0)), Fraction(1))
    return Mark(measure.label, rounded(ratio), rounded(share * measure.weight, 1), measure.weight)


def _by_rating(policy: Policy, ratings: Mapping[str, str]) -> tuple[Band | None, str]:
    lowest = max(notch(rating, agency) for agency, rating in ratings.items())
    listed = " and ".join(f"{rating} by {AGENCIES[agency][0]}" for agency, rating in ratings.items())
    which = {1: "That", 2: "The lower"}.get(len(ratings), "The lowest")
    band = next((band for band in policy.bands if lowest <= notch(band.rating)), None)
    return band, f"The customer is rated {listed}. {which} counts as {SCALE[lowest]}."


def _by_score(policy: Policy, score: Decimal, is_public: bool) -> tuple[Band | None, str]:
    band = next((band for band in policy.bands if score >= band.score), None)
    card = "municipal utilities and cooperatives" if is_public else "companies"
    standing = f"The customer has no rating, and scores {figure(score)} of 100 on the scorecard for {card}."
    return band, f"{standing} A score of {band.score} or more counts as {band.rating}." if band else standing


def _size(policy: Policy, band: Band | None, figures: Financials) -> tuple[Decimal, list[str]]:
    worth = figures.tangible_net_worth
    reasons = [
        f"Tangible net worth is {dollars(worth)}: assets of {dollars(figures.total_assets)}, less liabilities of "
        f"{dollars(figures.total_liabilities)} and intangibles of {dollars(figures.intangible_assets)}."
    ]
    if band is None:
        return ZERO, [*reasons, "The policy gives no unsecured credit at this standing, so service needs collateral."]
    if worth <= 0:
        return ZERO, [*reasons, "Without tangible net worth there is no unsecured credit, so service needs collateral."]
    share = rounded(Fraction(worth) * Fraction(band.percent) / 100)
    reasons.append(f"At {band.rating} or better the policy allows {figure(band.percent)}% of it: {dollars(share)}.")
    if share > policy.cap:
        reasons.append(f"The policy caps any unsecured limit at {dollars(policy.cap)}.")
    return min(share, policy.cap), reasons


def outstanding(called: Decimal, cover_gained: Decimal, available_gained: Decimal) -> Decimal:
    """What is left of a collateral call. New cover meets it whatever exposure does, and so does paying down."""
    return min(called, max(called - max(cover_gained, available_gained), ZERO))
