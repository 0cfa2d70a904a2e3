from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.files import File
from django.db import transaction

from portal.audit import trail
from portal.documents import attachments
from portal.documents import services as documents
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.units import clock
from portal.units.money import dollars
from tariffs.credit import rules
from tariffs.credit.models import Account, ProviderPolicy, Review
from tariffs.credit.permits import EITHER_SIDE, SET_CREDIT
from tariffs.credit.policy import Policy
from tariffs.credit.ratings import AGENCIES
from tariffs.credit.services import accounts
from tariffs.credit.services.common import current, lock, move, policy_of, tell_customer, tell_officers, today

Status = Review.Status
OLDEST_STATEMENTS_MONTHS = 18


@transaction.atomic
def submit(
    actor: Actor, account: Account, kind: str, year_ended: date, file: "File[Any] | None" = None, **given: Any
) -> Review:
    """`given` has each agency's rating, and the fields of `Financials`. It replaces a review that still waits."""
    actor.require(*EITHER_SIDE, on=account)
    account = lock(account)
    _check_age(year_ended, today(account.provider))
    review = Review(provider=account.provider, customer=account.customer, account=account)
    review.kind, review.year_ended = kind, year_ended
    review.ratings = {agency: given[agency] for agency in AGENCIES if given.get(agency)}
    review.figures = {name: amount for name, amount in given.items() if name not in AGENCIES and amount is not None}
    _assess(review, policy_of(account.provider))
    for earlier in account.reviews.filter(status=Status.SUBMITTED):
        move(actor, earlier, Status.REPLACED, "Replaced by newer figures.")
    move(actor, review, Status.SUBMITTED, f"Submitted, with statements for the year ended {year_ended}.")
    if file:
        attachments.attach(actor, review, file)
    if actor.customer:
        tell_officers(review, "a credit review waits for a decision")
    return review


def _check_age(year_ended: date, day: date) -> None:
    if year_ended > day:
        raise Refusal("The statements must be for a year that has ended.", "year_ended")
    if year_ended < day - relativedelta(months=OLDEST_STATEMENTS_MONTHS):
        raise Refusal(f"Statements may be at most {OLDEST_STATEMENTS_MONTHS} months old.", "year_ended")


def _assess(review: Review, policy: Policy) -> None:
    ratings = {agency: review.ratings[agency] for agency in AGENCIES if agency in review.ratings}
    found = rules.recommend(policy, ratings, review.financials, is_public=review.kind != Review.Kind.CORPORATE)
    review.recommended_limit, review.score, review.reasons = found.limit, found.score, found.reasons
    review.marks = [asdict(mark) for mark in found.marks]


@transaction.atomic
def attach(actor: Actor, review: Review, file: "File[Any]") -> Review:
    actor.require(*EITHER_SIDE, on=review)
    attachments.attach(actor, current(review, [Status.SUBMITTED]), file)
    return review


@transaction.atomic
def approve(actor: Actor, review: Review, unsecured_limit: Decimal | None = None, reason: str = "") -> Review:
    """Set the recommended limit, or another with a reason, and issue the letter."""
    actor.require(SET_CREDIT, on=review)
    review = current(review, [Status.SUBMITTED])
    limit = review.recommended_limit if unsecured_limit is None else unsecured_limit
    if limit != review.recommended_limit and not reason:
        raise Refusal(f"Say why you depart from the recommended {dollars(review.recommended_limit)}.", "reason")
    review.approved_limit, review.next_due_on = limit, accounts.schedule_review(review.account)
    filename = f"credit-decision-{review.provider.code}-{review.customer.code}-{today(review.provider)}.pdf"
    review.document = documents.order(review.provider, review.customer, filename, "credit/letter.html")
    _decide(actor, review, Status.APPROVED, f"Decided on an unsecured limit of {dollars(limit)}.", reason)
    accounts.change_limit(actor, review.account, limit)
    tell_customer(review, f"your unsecured limit is {dollars(limit)}", "The decision letter gives the reasons.")
    return review


@transaction.atomic
def send_back(actor: Actor, review: Review, reason: str) -> Review:
    actor.require(SET_CREDIT, on=review)
    review = current(review, [Status.SUBMITTED])
    _decide(actor, review, Status.RETURNED, "Sent back.", reason)
    tell_customer(review, "your credit review was sent back", reason)
    return review


def _decide(actor: Actor, review: Review, status: str, summary: str, reason: str) -> None:
    review.reason, review.decided_by, review.decided_at = reason, actor.name, clock.now()
    move(actor, review, status, f"{summary} {reason}".strip())


@transaction.atomic
def set_policy(actor: Actor, policy: Policy) -> Policy:
    """Reviews that still wait are assessed again. Limits already decided stand until their next review."""
    actor.require(SET_CREDIT)
    assert actor.provider
    policy.check()
    before, after = policy_of(actor.provider).values(), policy.values()
    own, _ = ProviderPolicy.objects.update_or_create(provider=actor.provider, defaults={"values": after})
    trail.record(actor, own, "credit.policy_set", "The credit policy was changed.", before=before, after=after)
    waiting = Review.objects.filter(provider=actor.provider, status=Status.SUBMITTED)
    for review in waiting.select_for_update(no_key=True):
        _assess(review, policy)
        review.save()
    return policy
