from django import forms

from portal.tenancy.models import Provider
from portal.ui.forms import money_field
from tariffs.agreements.services import OFFERED


class ApplicationForm(forms.Form):
    provider = forms.ModelChoiceField(Provider.objects.all(), to_field_name="code", empty_label="Choose a provider")
    services = forms.MultipleChoiceField(
        choices=[(service.value, service.label) for service in OFFERED],
        widget=forms.CheckboxSelectMultiple,
        help_text="Firm service is the last to be curtailed. Non-firm is sold as available and is interrupted first.",
    )
    contact_name = forms.CharField(label="Contact for notices", max_length=120)
    contact_email = forms.EmailField(label="Contact's e-mail", max_length=254)


class SignatureForm(forms.Form):
    title = forms.CharField(label="Your title", max_length=120)
    consent = forms.BooleanField(label="I am authorised to bind my company, and I sign this text electronically.")
    text_sha256 = forms.CharField(widget=forms.HiddenInput)


class CountersignatureForm(SignatureForm):
    unsecured_limit = money_field("Unsecured credit limit", required=False, help_text="Leave it empty to set it later.")
    field_order = ["unsecured_limit", "title", "consent"]
