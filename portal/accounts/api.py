from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import ScopedRateThrottle

from portal.accounts.filters import CompanyFilters
from portal.accounts.models import Invitation
from portal.accounts.services import registration, team, tokens
from portal.tenancy.actors import Actor
from portal.tenancy.companies import company_code, duns
from portal.tenancy.models import ApiToken, Customer, Membership, Provider
from portal.tenancy.roles import Party, Role
from portal.ui.endpoints import Body, CellField, Endpoint, Records, code_of

COMPANY_FIELDS = ["id", "code", "name", "duns", "address", "city", "state", "zip"]


class NewCompany(Body):
    name = serializers.CharField(max_length=200)
    code = CellField(company_code)
    duns = CellField(duns, required=False, allow_blank=True)
    address = serializers.CharField(max_length=200, required=False, allow_blank=True)
    city = serializers.CharField(max_length=100, required=False, allow_blank=True)
    state = serializers.CharField(max_length=40, required=False, allow_blank=True)
    zip = serializers.CharField(max_length=12, required=False, allow_blank=True)


class Email(Body):
    email = serializers.EmailField(max_length=254)


class Registration(Email):
    name = serializers.CharField(max_length=120)
    password = serializers.CharField(trim_whitespace=False, max_length=200)
    company = NewCompany()


class Roles(Body):
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))


class NewInvitation(Email, Roles):
    pass


class InvitationLink(serializers.Serializer[Any]):
    link = serializers.URLField()


class NewToken(Body):
    name = serializers.CharField(max_length=80)


class Secret(serializers.Serializer[Any]):
    token = serializers.CharField()


class MembershipSerializer(serializers.ModelSerializer[Membership]):
    name = serializers.CharField(source="user.name")
    email = serializers.EmailField(source="user.email")
    party = serializers.ChoiceField(Party.choices)
    provider = code_of("provider")
    customer = code_of("customer")

    class Meta:
        model = Membership
        fields = ["id", "name", "email", "party", "provider", "customer", "roles"]


class ProviderSerializer(serializers.ModelSerializer[Provider]):
    class Meta:
        model = Provider
        fields = [*COMPANY_FIELDS, "rulebook", "time_zone", "contact_name", "contact_title", "phone", "email"]


class CustomerSerializer(serializers.ModelSerializer[Customer]):
    affiliate_of = code_of("affiliate_of")

    class Meta:
        model = Customer
        fields = [*COMPANY_FIELDS, "affiliate_of"]


class InvitationSerializer(serializers.ModelSerializer[Invitation]):
    class Meta:
        model = Invitation
        fields = ["id", "email", "roles", "expires_at"]


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "created_at"]


def _link(request: Request, issued: tuple[Invitation, str]) -> Response:
    return Response({"link": request.build_absolute_uri(reverse("invitation", args=[issued[1]]))}, 201)


class Registrations(Endpoint):
    parties = tuple(Party)
    authentication_classes = []
    permission_classes = []
    throttle_classes = [ScopedRateThrottle]
    throttle_scope = "registration"

    @extend_schema(request=Registration, responses={201: Secret})
    def create(self, request: Request) -> Response:
        """Open an account and register its company as a customer. No token is needed, and one is returned."""
        given = self.read(Registration)
        with transaction.atomic():
            user = registration.create_user(given["name"], given["email"], given["password"])
            membership = registration.register_customer(user, **given["company"])
            return Response({"token": tokens.issue(Actor.of(membership), user, "Registration")[1]}, 201)


class Memberships(mixins.ListModelMixin, Endpoint):
    """The companies that you act for. Calls use the first, or the one whose id is in `Wheelage-Membership`."""

    parties = tuple(Party)
    model = Membership
    serializer_class = MembershipSerializer

    def rows(self) -> QuerySet[Membership]:
        return Membership.objects.filter(user=self.actor.user).select_related("user", "provider", "customer")


class Members(Records):
    """Your company's team."""

    model = Membership
    serializer_class = MembershipSerializer

    def rows(self) -> QuerySet[Membership]:
        return team.members(self.actor).select_related("provider", "customer")

    @extend_schema(request=Roles)
    def update(self, request: Request, pk: str) -> Response:
        return self.show(team.set_roles(self.actor, self.get_object(), **self.read(Roles)))

    def destroy(self, request: Request, pk: str) -> Response:
        team.remove(self.actor, self.get_object())
        return Response(status=204)


class Invitations(Records):
    model = Invitation
    serializer_class = InvitationSerializer

    @extend_schema(request=NewInvitation, responses={201: InvitationLink})
    def create(self, request: Request) -> Response:
        return _link(request, team.invite(self.actor, **self.read(NewInvitation)))

    def destroy(self, request: Request, pk: str) -> Response:
        team.cancel(self.actor, self.get_object())
        return Response(status=204)


class Tokens(Records):
    model = ApiToken
    serializer_class = TokenSerializer

    def rows(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.filter(user=self.actor.user)

    @extend_schema(request=NewToken, responses={201: Secret})
    def create(self, request: Request) -> Response:
        assert self.actor.user
        return Response({"token": tokens.issue(self.actor, self.actor.user, **self.read(NewToken))[1]}, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        tokens.revoke(self.actor, self.get_object())
        return Response(status=204)


class Directory(Records):
    filterset_class = CompanyFilters

    @extend_schema(request=Email, responses={201: InvitationLink})
    @action(detail=True, methods=["post"])
    def invite(self, request: Request, pk: str) -> Response:
        """Invite the first user of a company that has none. For the regional desk's administrator."""
        return _link(request, team.invite_founder(self.actor, self.get_object(), **self.read(Email)))


class Providers(Directory):
    model = Provider
    serializer_class = ProviderSerializer


class Customers(Directory):
    parties = (Party.REGION,)
    model = Customer
    related = ("affiliate_of",)
    serializer_class = CustomerSerializer


ROUTES = [
    ("registrations", Registrations),
    ("memberships", Memberships),
    ("members", Members),
    ("invitations", Invitations),
    ("tokens", Tokens),
    ("providers", Providers),
    ("customers", Customers),
]
