from typing import Any

from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.ui.pages import ActionPage
from tariffs.credit.models import Account
from tariffs.credit.permits import SET_CREDIT
from tariffs.credit.policy import Policy
from tariffs.credit.policy_form import PolicyForm
from tariffs.credit.services import reviews
from tariffs.credit.services.common import policy_of
from tariffs.credit.views.common import CreditRecord


class PolicyPage(CreditRecord):
    """The policy that governs an account."""

    lead = "The lowest rating decides. A customer without one is scored, and its score stands in for a rating."
    template_name = "credit/policy.html"
    model: type[Account] | None = Account

    @property
    def provider(self) -> Provider:
        provider: Provider = self.actor.provider or self.record.provider
        return provider

    def heading(self) -> str:
        return f"Credit policy of {self.provider}"

    def policy(self) -> Policy:
        return policy_of(self.provider)


class OwnPolicy(PolicyPage):
    parties = (Party.PROVIDER,)
    model = None


class EditPolicy(ActionPage):
    title = "Change the credit policy"
    lead = "Leave a row empty to drop it. Waiting reviews are assessed again; limits already decided stand."
    template_name = "credit/policy_form.html"
    parties = (Party.PROVIDER,)
    permits = (SET_CREDIT,)
    form_class = PolicyForm
    done = "The policy is saved."

    def get_initial(self) -> dict[str, Any]:
        assert self.actor.provider
        return PolicyForm.initial_for(policy_of(self.actor.provider))

    def perform(self, values: dict[str, Any]) -> str:
        reviews.set_policy(self.actor, Policy.of(values))
        return "credit-policy"
