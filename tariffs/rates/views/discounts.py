from typing import Any

import django_tables2 as tables

from portal.tenancy.roles import Party
from portal.ui import columns
from portal.ui.lists import ListPage
from portal.ui.menus import Link
from portal.ui.pages import ActionPage, RecordPage
from tariffs.rates.filters import DiscountFilters
from tariffs.rates.forms import DiscountForm, WithdrawalForm
from tariffs.rates.models import Discount
from tariffs.rates.paths import sold_by
from tariffs.rates.permits import KEEP_RATES
from tariffs.rates.services import discounts


class DiscountTable(tables.Table):
    provider = columns.Company("provider")
    product_name = tables.Column("Service", order_by=("service_class", "increment"), linkify=True)
    por = tables.Column("POR", default="Any")
    pod = tables.Column("POD")
    share = columns.Share("Discount")
    start = columns.Day()
    last_day = columns.Day("Through", order_by="stop")
    status = columns.Status(orderable=False)
    posted_at = columns.When("Posted")


class Discounts(ListPage):
    title = "Discounts"
    lead = (
        "Every customer gets a discount on the requests that it queues while the discount is open. There is nothing "
        "to ask for: the quote shows it."
    )
    empty = "No discounts have been posted."
    model = Discount
    related = ("provider",)
    table_class = DiscountTable
    filters = DiscountFilters
    links = (Link("Post a discount", "discount-new", permits=KEEP_RATES),)
    shows_own_company = True


class DiscountPage(RecordPage):
    template_name = "rates/discount.html"
    parties = tuple(Party)
    model = Discount

    def may_withdraw(self) -> bool:
        is_ours = self.actor.can(*KEEP_RATES) and self.actor.owns(self.record)
        return is_ours and self.record.status == Discount.Status.OPEN


class PostDiscount(ActionPage):
    title = "Post a discount"
    lead = "It is announced at once, and applies to every customer's requests that are queued from then on."
    parties = (Party.PROVIDER,)
    permits = KEEP_RATES
    form_class = DiscountForm
    button = "Post"
    done = "The discount is posted, with a notice."

    def get_form_kwargs(self) -> dict[str, Any]:
        assert self.actor.provider
        return super().get_form_kwargs() | {"paths": sold_by(self.actor.provider)}

    def perform(self, values: dict[str, Any]) -> Discount:
        return discounts.post_discount(self.actor, **values)


class WithdrawDiscount(ActionPage):
    title = "Withdraw: {record}"
    lead = "Requests that are already queued keep the discount."
    parties = (Party.PROVIDER,)
    permits = KEEP_RATES
    model = Discount
    form_class = WithdrawalForm
    button = "Withdraw"
    dangerous = True

    def perform(self, values: dict[str, Any]) -> Discount:
        return discounts.withdraw(self.actor, self.record, values["reason"])
