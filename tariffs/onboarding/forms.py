from typing import Any

from django import forms
from django.utils import timezone

from portal.tables import dates
from portal.tenancy.companies import company_code
from portal.ui.forms import CellField
from tariffs.onboarding.details import DETAILS
from tariffs.rulebooks.rules import SHIPPED_NAMES, shipped


def _detail_fields(*names: str) -> dict[str, forms.Field]:
    details = {name: DETAILS[name] for name in names}
    return {name: CellField(one.read, label=one.label, required=one.required) for name, one in details.items()}


class DetailsForm(forms.Form):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields.update(_detail_fields(*DETAILS))


class ProviderForm(forms.Form):
    """Its own administrator fills in the other details."""

    code = CellField(company_code, help_text="A short name for lists, invoice numbers and addresses, such as NRTH.")
    rulebook = forms.ChoiceField(
        choices=lambda: [(name, shipped(name).title) for name in SHIPPED_NAMES],
        initial="member-oatt",
        help_text="What it starts from. The provider then amends its own copy.",
    )
    time_zone = CellField(
        dates.time_zone,
        initial=timezone.get_default_timezone_name,
        help_text="Its days and months are cut in this zone.",
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields = _detail_fields("name") | self.fields
