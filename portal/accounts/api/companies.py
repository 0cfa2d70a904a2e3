from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api.team import Email, InvitationLink, link_to
from portal.accounts.filters import CompanyFilters
from portal.accounts.services import affiliates, team
from portal.tenancy.models import Customer, Provider
from portal.tenancy.roles import Party
from portal.ui.endpoints import Body, Records, code_of, company_field

COMPANY_FIELDS = ["id", "code", "name", "duns", "address", "city", "state", "zip"]


class NewAffiliate(Body):
    customer = company_field(Customer)


class ProviderSerializer(serializers.ModelSerializer[Provider]):
    class Meta:
        model = Provider
        fields = [*COMPANY_FIELDS, "rulebook", "time_zone", "contact_name", "contact_title", "phone", "email"]


class CustomerSerializer(serializers.ModelSerializer[Customer]):
    affiliate_of = code_of("affiliate_of")

    class Meta:
        model = Customer
        fields = [*COMPANY_FIELDS, "affiliate_of"]


class Directory(Records):
    filterset_class = CompanyFilters

    @extend_schema(request=Email, responses={201: InvitationLink})
    @action(detail=True, methods=["post"])
    def invite(self, request: Request, pk: str) -> Response:
        """Invite the first user of a company that has none. For the regional desk's administrator."""
        return link_to(request, team.invite_founder(self.actor, self.get_object(), **self.read(Email)))


class Providers(Directory):
    model = Provider
    serializer_class = ProviderSerializer


class Customers(Directory):
    parties = (Party.REGION,)
    model = Customer
    related = ("affiliate_of",)
    serializer_class = CustomerSerializer


class Affiliates(Records):
    """The customers that are flagged as your affiliates."""

    parties = (Party.PROVIDER,)
    model = Customer
    serializer_class = CustomerSerializer
    filterset_class = CompanyFilters

    def rows(self) -> QuerySet[Customer]:
        return affiliates.of(self.actor)

    @extend_schema(request=NewAffiliate)
    def create(self, request: Request) -> Response:
        return self.show(affiliates.flag(self.actor, **self.read(NewAffiliate)), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        affiliates.unflag(self.actor, self.get_object())
        return Response(status=204)
