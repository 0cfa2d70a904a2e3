"""What remains before a customer can trade with a provider.

An upper layer adds `CUSTOMER_STEPS` in its `progress` module: functions from a provider and a customer to a `Step`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from django.urls import reverse

from portal.discovery import declared
from portal.tenancy.models import Customer, Provider
from portal.units import clock
from tariffs.agreements.kinds import UMBRELLAS
from tariffs.agreements.models import Agreement, Application
from tariffs.credit.models import Account
from tariffs.rulebooks.history import History

Status = Agreement.Status


@dataclass(frozen=True)
class Step:
    """A step with an `action` is the customer's to take. The others are the provider's."""

    name: str
    done: bool
    detail: str = ""
    url: str = ""
    action: str = ""


@dataclass(frozen=True)
class Checklist:
    provider: Provider
    steps: list[Step]

    @property
    def next(self) -> Step | None:
        return next((step for step in self.steps if not step.done), None)

    @property
    def done(self) -> int:
        return sum(step.done for step in self.steps)


def checklists(customer: Customer, providers: Sequence[Provider] | None = None) -> list[Checklist]:
    """By default, for each provider that the customer has applied to or has an agreement with."""
    applications = {each.provider_id: each for each in Application.objects.filter(customer=customer).order_by("id")}
    live = Agreement.objects.filter(status__in=[*Agreement.PENDING, *Agreement.BINDING], service__in=UMBRELLAS)
    agreements = list(live.filter(customer=customer).defer("text", "wording").order_by("id"))
    accounts = {account.provider_id: account for account in Account.objects.filter(customer=customer)}
    if providers is None:
        providers = list(Provider.objects.filter(pk__in={*applications, *(each.provider_id for each in agreements)}))
    found = []
    for provider in providers:
        own = [agreement for agreement in agreements if agreement.provider_id == provider.pk]
        application = applications.get(provider.pk)
        more_to_come = application is not None and application.status in Application.OPEN
        steps = [*_applying(provider, application, bool(own)), *_signing(own, more_to_come)]
        if checks_credit(provider):
            steps.append(_credit(accounts.get(provider.pk)))
        steps += [step(provider, customer) for step in declared("progress", "CUSTOMER_STEPS")]
        found.append(Checklist(provider, steps))
    return found


def checks_credit(provider: Provider) -> bool:
    return bool(History(provider).at(clock.now())["requests.credit-check"])


def _applying(provider: Provider, application: Application | None, has_agreement: bool) -> list[Step]:
    apply, review = "Apply", "The provider approves your application"
    if application and application.status == Application.Status.RETURNED:
        url = reverse("application-revise", args=[application.pk])
        return [Step(apply, False, f"Sent back: {application.reason}", url, "Complete"), Step(review, False)]
    if application and application.status == Application.Status.SUBMITTED:
        return [Step(apply, True, application.service_names), Step(review, False, url=application.get_absolute_url())]
    if has_agreement:
        return [Step(apply, True), Step(review, True)]
    rejected = application and application.status == Application.Status.REJECTED
    detail = f"Your last application was rejected: {application.reason}" if application and rejected else ""
    return [Step(apply, False, detail, f"{reverse('apply')}?provider={provider.code}", "Apply"), Step(review, False)]


def _signing(agreements: list[Agreement], more_to_come: bool) -> list[Step]:
    sign, countersign = "Sign the agreements", "The provider countersigns"
    pending = [each for each in agreements if each.status in Agreement.PENDING and not each.amendment]
    if unsigned := [agreement for agreement in pending if agreement.status == Status.UNSIGNED]:
        url = reverse("agreement-sign", args=[unsigned[0].pk])
        return [Step(sign, False, _names(unsigned), url, "Sign"), Step(countersign, False)]
    signed = bool(agreements) and not more_to_come
    return [Step(sign, signed), Step(countersign, signed and not pending, _names(pending))]


def _names(agreements: list[Agreement]) -> str:
    return ", ".join(agreement.get_service_display() for agreement in agreements)


def _credit(account: Account | None) -> Step:
    name = "The provider sets your credit limit"
    if account is None:
        return Step(name, False)
    if account.unsecured_limit is None:
        return Step(name, False, "It may ask for financial statements or collateral.", account.get_absolute_url())
    return Step(name, not account.bar, account.bar, account.get_absolute_url())
