"""Discounts are made only by posting them, and are open to every customer alike (Schedules 7 and 8 (5))."""

from decimal import Decimal
from typing import Any

from django.db import transaction

from portal.audit import trail
from portal.database import locks
from portal.errors import Refusal
from portal.tables.cells import Quantity
from portal.tables.dialect import Dialect
from portal.tenancy.actors import Actor
from portal.units import clock
from portal.units.times import day_of, stamp
from tariffs.notices import services as notices
from tariffs.notices.models import Notice
from tariffs.rates.models import Discount
from tariffs.rates.paths import sold_by
from tariffs.rates.permits import KEEP_RATES
from tariffs.rulebooks.history import History
from tariffs.rulebooks.products import Increment, ServiceClass, product_key
from tariffs.rulebooks.rules import Rulebook

CLASSES = [ServiceClass.FIRM, ServiceClass.NON_FIRM]


def percentage(cell: str, dialect: Dialect) -> Decimal:
    return Quantity(Decimal("0.01"), 100)(cell.removesuffix("%"), dialect)


@transaction.atomic
def post_discount(actor: Actor, *, percent: Decimal, **terms: Any) -> Discount:
    actor.require(*KEEP_RATES)
    assert actor.provider
    # No request is priced between the time of this posting and its commit.
    locks.take(locks.REGION)
    discount = Discount(provider=actor.provider, share=percent / 100, **terms)
    rules = History(actor.provider).at(discount.posted_at)
    _check_product(discount, rules)
    _check_place(discount)
    _check_period(discount)
    discount.notice = notices.post(actor, actor.provider, Notice.Kind.DISCOUNT, str(discount), _offer(discount, rules))
    discount.save()
    trail.record(actor, discount, "discount.posted", f"Posted, for {discount.start} through {discount.last_day}.")
    return discount


@transaction.atomic
def withdraw(actor: Actor, discount: Discount, reason: str) -> Discount:
    """Requests that were queued while it was open keep it."""
    actor.require(*KEEP_RATES, on=discount)
    locks.take(locks.REGION)
    discount.refresh_from_db()
    if discount.status != Discount.Status.OPEN:
        raise Refusal("This discount is no longer open.")
    discount.withdrawn_at = clock.now()
    discount.save(update_fields=["withdrawn_at"])
    since = stamp(discount.withdrawn_at, discount.provider.zone)
    notices.update(actor, discount.notice, f"Withdrawn for requests queued from {since}. {reason}")
    trail.record(actor, discount, "discount.withdrawn", f"Withdrawn. {reason}")
    return discount


def _check_product(discount: Discount, rules: Rulebook) -> None:
    if not rules["rates.discounts"]:
        section = rules.section("rates.discounts")
        raise Refusal(f"Your tariff offers no discounts{f' ({section})' if section else ''}.")
    increments = [discount.increment] if discount.increment else list(Increment)
    if not any(rules.offers(product_key(discount.service_class, increment)) for increment in increments):
        raise Refusal(f"Your tariff does not offer {discount.product_name.lower()} service.", "increment")


def _check_place(discount: Discount) -> None:
    receipts = {path.por for path in sold_by(discount.provider) if path.pod == discount.pod}
    if not receipts:
        raise Refusal(f"You post no path to {discount.pod}.", "pod")
    if discount.por and discount.por not in receipts:
        raise Refusal(f"You post no path from {discount.por} to {discount.pod}.", "por")
    if discount.por and (others := sorted(receipts - {discount.por})) and not discount.constraint:
        raise Refusal(
            f"A discount must be offered on every unconstrained path to {discount.pod}. Offer it from any receipt "
            f"point, or say what constrains the service from {', '.join(others)}.",
            "constraint",
        )


def _check_period(discount: Discount) -> None:
    if discount.start < (today := day_of(discount.posted_at, discount.provider.zone)):
        raise Refusal(f"A discount cannot start in the past. Give {today} or later.", "start")
    if discount.stop <= discount.start:
        raise Refusal("The stop must be after the start.", "stop")


def _offer(discount: Discount, rules: Rulebook) -> str:
    since, section = stamp(discount.posted_at, discount.provider.zone), rules.section("rates.discounts")
    paragraphs = [
        f"This is for service from {discount.start} through {discount.last_day}.",
        f"Every customer gets it, on requests queued from {since}{f' ({section})' if section else ''}.",
        discount.constraint and f"Other paths to {discount.pod} are constrained: {discount.constraint}",
    ]
    return "\n\n".join(filter(None, paragraphs))
