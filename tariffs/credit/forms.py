from typing import Any

from django import forms

from portal.documents.attachments import file_field
from portal.ui.forms import CellField, day_field, money_field, remark_field
from tariffs.credit.figures import FIGURES
from tariffs.credit.models import Collateral, Review
from tariffs.credit.ratings import AGENCIES


class LimitForm(forms.Form):
    unsecured_limit = money_field("Unsecured limit")
    collateral = money_field(
        "Collateral held without details", help_text="It counts beside the itemised collateral, and never expires."
    )


class ReviewForm(forms.Form):
    kind = forms.ChoiceField(label="Kind of customer", choices=Review.Kind.choices)
    year_ended = day_field("Financial year ended")
    file = file_field("Financial statements", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for agency, (name, scale) in AGENCIES.items():
            choices = [("", "Not rated"), *zip(scale, scale, strict=True)]
            self.fields[agency] = forms.ChoiceField(label=name, choices=choices, required=False)
        for figure in FIGURES:
            self.fields[figure.name] = CellField(
                figure.read, label=f"{figure.label} ($)", help_text=figure.help, required=figure.required
            )

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        names = {
            "The customer": ["kind", "year_ended"],
            "Long-term ratings": list(AGENCIES),
            "Balance sheet": [figure.name for figure in FIGURES if figure.required],
            "For the score, which is needed without a rating": [fig.name for fig in FIGURES if not fig.required],
        }
        return [(title, [self[name] for name in group]) for title, group in names.items()]


class ApprovalForm(forms.Form):
    unsecured_limit = money_field("Unsecured limit")
    reason = remark_field(
        "Reason", required=False, help_text="Needed for any other limit. It is printed in the letter."
    )


class FileForm(forms.Form):
    file = file_field("File")


class CollateralForm(forms.Form):
    kind = forms.ChoiceField(choices=Collateral.Kind.choices)
    amount = money_field("Amount")
    issuer = forms.CharField(label="Issuing bank or parent", max_length=200, required=False)
    reference = forms.CharField(max_length=80, required=False, help_text="The letter's number, or the wire's.")
    expires_on = day_field("Last day", required=False, help_text="A letter of credit has one, and a guaranty may.")
    file = file_field("A copy", required=False)


class RenewalForm(forms.Form):
    expires_on = day_field("New last day")
    file = file_field("A copy of the amendment", required=False)


class CallForm(forms.Form):
    amount = money_field("Amount")
    cure_by = day_field("Cure date", help_text="The customer has until the end of this day.")
    reason = remark_field("Reason", help_text="The customer will see this.")
