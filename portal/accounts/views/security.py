from typing import Any

from portal.accounts.forms import MfaPolicyForm, ProfileForm
from portal.accounts.permits import ADMINISTER_COMPANY
from portal.accounts.services import security
from portal.tenancy import mfa
from portal.tenancy.roles import COMPANIES, Party
from portal.ui.pages import ActionPage


class Security(ActionPage):
    title = "Security and profile"
    template_name = "accounts/security.html"
    parties = tuple(Party)
    form_class = ProfileForm
    done = "Your profile is saved."

    def get_initial(self) -> dict[str, Any]:
        return {"name": self.user.name, "wants_mail": self.user.wants_mail}

    def has_mfa(self) -> bool:
        return mfa.is_enrolled(self.user)

    def perform(self, values: dict[str, Any]) -> str:
        security.set_profile(self.actor, **values)
        return "security"


class MfaPolicy(ActionPage):
    title = "Two-factor authentication for the team"
    lead = "Anyone without an authenticator app is then asked to set one up, and their API tokens stop until they do."
    parties = COMPANIES
    permits = ADMINISTER_COMPANY
    form_class = MfaPolicyForm
    done = "The policy is saved."

    def get_initial(self) -> dict[str, Any]:
        return {"required": mfa.is_required(self.actor)}

    def perform(self, values: dict[str, Any]) -> str:
        security.require_mfa(self.actor, values["required"])
        return "team"
