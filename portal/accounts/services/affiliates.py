"""A provider flags the customers that are its affiliates, whom it may not favour (18 CFR 358)."""

from django.db import transaction
from django.db.models import QuerySet

from portal.accounts.permits import FLAG_AFFILIATES
from portal.audit import trail
from portal.errors import Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Customer


def of(actor: Actor) -> QuerySet[Customer]:
    assert actor.provider
    return Customer.objects.filter(affiliate_of=actor.provider).select_related("affiliate_of")


@transaction.atomic
def flag(actor: Actor, customer: Customer) -> Customer:
    customer = _locked(actor, customer)
    if customer.affiliate_of:
        raise Refusal(f"{customer} is already flagged as an affiliate of {customer.affiliate_of}.", "customer")
    customer.affiliate_of = actor.provider
    return _save(actor, customer, "affiliate.flagged", f"Flagged as an affiliate of {actor.provider}.")


@transaction.atomic
def unflag(actor: Actor, customer: Customer) -> Customer:
    customer = _locked(actor, customer)
    if customer.affiliate_of != actor.provider:
        raise Refusal(f"{customer} is not flagged as your affiliate.")
    customer.affiliate_of = None
    return _save(actor, customer, "affiliate.unflagged", f"No longer an affiliate of {actor.provider}.")


def _locked(actor: Actor, customer: Customer) -> Customer:
    actor.require(*FLAG_AFFILIATES)
    return Customer.objects.select_for_update(no_key=True).get(pk=customer.pk)


def _save(actor: Actor, customer: Customer, action: str, summary: str) -> Customer:
    customer.save(update_fields=["affiliate_of"])
    entry = trail.entry(actor, customer, action, summary)
    entry.provider = actor.provider
    entry.save()
    return customer
