from django import forms

from portal.documents.attachments import file_field
from portal.documents.filetypes import SCANS
from portal.ui.forms import day_field, money_field, remark_field
from tariffs.agreements.forms.drafting import customer_field
from tariffs.agreements.kinds import Service


class SignatureForm(forms.Form):
    title = forms.CharField(label="Your title", max_length=120)
    password = forms.CharField(
        label="Your password",
        strip=False,
        max_length=4096,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
        help_text="It shows that the signature is yours.",
    )
    consent = forms.BooleanField(label="I am authorised to bind my company, and I sign this text electronically.")
    text_sha256 = forms.CharField(widget=forms.HiddenInput)


class CountersignatureForm(SignatureForm):
    unsecured_limit = money_field("Unsecured credit limit", required=False, help_text="Leave it empty to set it later.")
    field_order = ["unsecured_limit"]


class UnexecutedForm(SignatureForm):
    reason = remark_field("Why it is unexecuted", help_text="Such as the customer's written request, and its dispute.")
    field_order = ["reason"]


class PaperForm(forms.Form):
    file = file_field("Signed copy", SCANS)
    customer_signer = forms.CharField(label="Who signed for the customer", max_length=120)
    provider_signer = forms.CharField(label="Who signed for you", max_length=120)
    executed_on = day_field("Date of the last signature")
    effective = day_field("Effective", required=False, help_text="If it is not the date of the last signature.")


class NewPaperForm(PaperForm):
    customer = customer_field()
    service = forms.ChoiceField(label="Kind of agreement", choices=Service.choices)
    request = forms.CharField(
        label="Request reference", max_length=40, required=False, help_text="For a long-term or a study agreement."
    )
    field_order = ["customer", "service", "request"]


class VerificationForm(forms.Form):
    file = file_field("Your copy", SCANS)
