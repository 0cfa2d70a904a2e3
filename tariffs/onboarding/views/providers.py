from functools import cached_property
from typing import Any

from django.urls import reverse

from portal.accounts.permits import ADMINISTER_REGION
from portal.tenancy.roles import Party
from portal.ui.checklist import Step, steps_of
from portal.ui.pages import ActionPage, RecordPage
from tariffs.onboarding import services
from tariffs.onboarding.details import DETAILS
from tariffs.onboarding.forms import DetailsForm, ProviderForm
from tariffs.onboarding.permits import ADMINISTER_PROVIDER


class NewProvider(ActionPage):
    title = "Add a provider"
    lead = "Next you invite its first user, who is led through the rest of its set-up."
    parties = (Party.REGION,)
    permits = (ADMINISTER_REGION,)
    form_class = ProviderForm
    button = "Add provider"
    done = "The provider is added."

    def perform(self, values: dict[str, Any]) -> str:
        return reverse("provider-invite", args=[services.add_provider(self.actor, **values).pk])


class EditDetails(ActionPage):
    title = "Company details"
    lead = "These are public. Agreements and invoices that are already issued keep the details that they have."
    parties = (Party.PROVIDER,)
    permits = (ADMINISTER_PROVIDER,)
    form_class = DetailsForm
    done = "The details are saved."

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.actor.provider, name) for name in DETAILS}

    def perform(self, values: dict[str, Any]) -> str:
        assert self.actor.provider
        services.edit_provider(self.actor, self.actor.provider, **values)
        return "provider-checklist"


class Checklist(RecordPage):
    title = "Set-up"
    lead = "What you need in order to sell service. Each step is ticked as soon as your records meet it."
    template_name = "onboarding/checklist.html"
    parties = (Party.PROVIDER,)

    @cached_property
    def steps(self) -> list[tuple[Step, bool]]:
        """Each with whether this user can act on it."""
        assert self.actor.provider
        return [(step, step.link.is_for(self.actor)) for step in steps_of(self.actor.provider)]

    def done_count(self) -> int:
        return sum(step.done for step, _ in self.steps)
