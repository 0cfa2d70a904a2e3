from rest_framework import serializers

from portal.audit.filters import EntryFilters
from portal.audit.models import Entry
from portal.ui.endpoints import Records, code_of


class AuditEntrySerializer(serializers.ModelSerializer[Entry]):
    provider = code_of("provider")
    customer = code_of("customer")

    class Meta:
        model = Entry
        fields = ["id", "at", "who", "provider", "customer", "subject", "subject_name", "action", "summary", "details"]


class Entries(Records):
    """The audit trail of your company's records, newest first."""

    model = Entry
    related = ("provider", "customer")
    serializer_class = AuditEntrySerializer
    filterset_class = EntryFilters


ROUTES = [("audit-entries", Entries)]
