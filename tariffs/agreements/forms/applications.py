from typing import Any

from django import forms

from portal.documents.attachments import FilesField, file_field
from portal.tenancy.models import Provider
from tariffs.agreements.kinds import UMBRELLA_CHOICES
from tariffs.agreements.models import Application

LAYOUT = {
    "Company": [["legal_form", "duns"], ["address"], ["city", "state", "zip"]],
    "Contacts": [
        ["contact_name", "contact_email", "contact_phone"],
        ["billing_name", "billing_email"],
        ["operations_name", "operations_phone"],
    ],
}


class RevisionForm(forms.Form):
    services = forms.MultipleChoiceField(
        choices=UMBRELLA_CHOICES,
        widget=forms.CheckboxSelectMultiple,
        help_text="Firm service is the last to be curtailed, and non-firm the first. Network service supplies your own "
        "load from resources that you designate. Resale lets you buy another customer's reservation.",
    )
    duns = forms.CharField(label="DUNS number", max_length=20, help_text="Nine digits, from Dun & Bradstreet.")
    eligibility_note = forms.CharField(
        label="Grounds for eligibility",
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Such as a FERC docket. A retail customer names the state requirement that gives it access.",
    )
    uploads = FilesField("Attachments", "Such as financial statements, or proof that your signer may bind the company.")
    certified = forms.BooleanField(label="I confirm that this application is true and complete.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = forms.fields_for_model(Application, Application.DETAILS) | self.fields

    def sections(self) -> list[tuple[str, list[list[forms.BoundField]]]]:
        return [(title, [[self[name] for name in row] for row in rows]) for title, rows in LAYOUT.items()]


class ApplicationForm(RevisionForm):
    provider = forms.ModelChoiceField(Provider.objects.all(), to_field_name="code", empty_label="Choose a provider")


class AttachmentForm(forms.Form):
    file = file_field("File")
    label = forms.CharField(label="What it is", max_length=120, required=False)


class SendBackForm(forms.Form):
    reason = forms.CharField(
        label="What is missing",
        max_length=2000,
        widget=forms.Textarea({"rows": 5}),
        help_text="The customer sees this on its checklist, and can then change the application and attach files.",
    )
