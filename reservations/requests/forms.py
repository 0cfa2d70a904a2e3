from datetime import UTC, date, datetime, time
from typing import Any

from django import forms

from portal.errors import Refusal
from portal.tables.cells import Code, Whole
from portal.tables.dialect import Dialect
from portal.tenancy.models import Provider
from portal.ui.forms import CellField, ReasonForm, day_field
from portal.units.profile import MOST_MW, MOST_SEGMENTS
from portal.units.times import HOUR, hours_between, instant
from reservations.grid.models import Path
from reservations.requests.orders import order_from
from reservations.requests.statuses import Status
from tariffs.rulebooks.products import PRODUCTS, Increment, product_key, product_name
from tariffs.rulebooks.rules import Rulebook

REPEATED_HOUR = "repeated"
HOURS = [(str(hour), f"{hour:02}:00") for hour in range(24)]
HOURS.append((REPEATED_HOUR, "01:00 again, as clocks go back"))


def _amounts(text: str, dialect: Dialect) -> list[int]:
    cells = text.replace(", ", " ").split()
    if len(cells) > MOST_SEGMENTS:
        raise Refusal(f"Give at most {MOST_SEGMENTS:,} amounts.")
    return [Whole(0, MOST_MW)(cell, dialect) for cell in cells]


class PathField(forms.ModelChoiceField):
    def label_from_instance(self, path: Path) -> str:
        return f"{path.por.name} to {path.pod.name}"


class OrderForm(forms.Form):
    """`cleaned_data["order"]` is the `Order`."""

    path = PathField(Path.objects.none(), empty_label="Choose a path")
    product = forms.ChoiceField()
    start_day = day_field("Start")
    start_hour = forms.ChoiceField(label="Start hour", choices=HOURS, required=False)
    stop_day = day_field("Stop")
    stop_hour = forms.ChoiceField(label="Stop hour", choices=HOURS, required=False)
    mw = CellField(_amounts, label="Capacity (MW)")
    source = CellField(Code(), required=False, help_text="The point of receipt, if empty.")
    sink = CellField(Code(), required=False, help_text="The point of delivery, if empty.")
    preconfirmed = forms.BooleanField(
        label="Pre-confirm: if it is accepted in full, I am bound at once.", required=False
    )

    def __init__(self, *args: Any, provider: Provider, rules: Rulebook, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.zone = provider.zone
        self.products = {product_key(*product): product for product in PRODUCTS if rules.offers(product_key(*product))}
        fields: dict[str, Any] = self.fields
        fields["path"].queryset = Path.objects.filter(provider=provider).select_related("por", "pod")
        fields["product"].choices = [(key, product_name(*product)) for key, product in self.products.items()]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not self.errors:
            try:
                values["order"] = order_from(self._given(values))
            except Refusal as refusal:
                self.add_error(refusal.field if refusal.field in self.fields else None, refusal.message)
        return values

    def _given(self, values: dict[str, Any]) -> dict[str, Any]:
        service_class, increment = self.products[values["product"]]
        hourly = increment == Increment.HOURLY
        start, stop = (
            self._moment(values[f"{end}_day"], hourly and values[f"{end}_hour"], end) for end in ("start", "stop")
        )
        given = values | {"por": values["path"].por.name, "pod": values["path"].pod.name, "start": start, "stop": stop}
        given |= {"service_class": service_class, "increment": increment}
        if len(amounts := values["mw"]) == 1:
            return given | {"mw": amounts[0]}
        if len(amounts) != hours_between(start, stop):
            raise Refusal(
                f"Give one amount, or one for each of the term's {max(0, hours_between(start, stop)):,} hours.", "mw"
            )
        profile = [
            {"start": start + n * HOUR, "stop": start + (n + 1) * HOUR, "mw": mw} for n, mw in enumerate(amounts)
        ]
        return given | {"mw": None, "profile": profile}

    def _moment(self, day: date, hour: Any, end: str) -> datetime:
        local = datetime.combine(day, time(1 if hour == REPEATED_HOUR else int(hour or 0)))
        first, second = (local.replace(tzinfo=self.zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        if first < second:
            return second if hour == REPEATED_HOUR else first
        if hour == REPEATED_HOUR:
            raise Refusal("The clocks do not go back on this day.", f"{end}_hour")
        try:
            return instant(local, self.zone)
        except Refusal as refusal:
            raise Refusal(refusal.message, f"{end}_hour") from None


class OfferForm(forms.Form):
    mw = forms.IntegerField(label="Capacity to offer (MW)", min_value=1, max_value=MOST_MW)


class DenialForm(ReasonForm):
    status = forms.ChoiceField(
        label="Answer",
        widget=forms.RadioSelect,
        choices=[
            (Status.REFUSED.value, "REFUSED: there is no capacity"),
            (Status.DECLINED.value, "DECLINED: price or credit"),
            (Status.INVALID.value, "INVALID: the request is faulty"),
        ],
    )
    field_order = ["status", "reason"]
