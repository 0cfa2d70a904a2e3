from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from billing.ledger import services
from billing.ledger.filters import EntryFilters
from billing.ledger.models import Entry
from portal.tenancy.models import Customer
from portal.tenancy.roles import COMPANIES, Party
from portal.ui.endpoints import Body, DayField, Endpoint, MoneyField, Records, code_of, company_field


class LedgerEntrySerializer(serializers.ModelSerializer[Entry]):
    provider = code_of("provider")
    customer = code_of("customer")

    class Meta:
        model = Entry
        fields = ["id", "provider", "customer", "kind", "day", "reference", "amount", "recorded_at"]


class Payment(Body):
    customer = company_field(Customer)
    amount = MoneyField()
    day = DayField(required=False)
    reference = serializers.CharField(max_length=80, required=False, allow_blank=True)


class LedgerEntries(Records):
    """Invoices, as positive amounts, and payments, as negative ones."""

    parties = COMPANIES
    model = Entry
    related = ("provider", "customer")
    serializer_class = LedgerEntrySerializer
    filterset_class = EntryFilters


class Payments(Endpoint):
    parties = (Party.PROVIDER,)
    serializer_class = LedgerEntrySerializer

    @extend_schema(request=Payment)
    def create(self, request: Request) -> Response:
        return self.show(services.record_payment(self.actor, **self.read(Payment)), 201)


ROUTES = [("ledger-entries", LedgerEntries), ("payments", Payments)]
