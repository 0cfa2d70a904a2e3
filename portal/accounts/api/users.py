from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import ScopedRateThrottle

from portal.accounts.api.team import Email
from portal.accounts.services import registration, security, tokens
from portal.errors import Forbidden
from portal.tenancy import mfa
from portal.tenancy.actors import Actor
from portal.tenancy.companies import company_code, duns
from portal.tenancy.models import ApiToken, User
from portal.tenancy.roles import FULL, SCOPES, Party
from portal.ui.endpoints import Body, CellField, Endpoint, Records


class NewCompany(Body):
    name = serializers.CharField(max_length=200)
    code = CellField(company_code)
    duns = CellField(duns, required=False, allow_blank=True)
    address = serializers.CharField(max_length=200, required=False, allow_blank=True)
    city = serializers.CharField(max_length=100, required=False, allow_blank=True)
    state = serializers.CharField(max_length=40, required=False, allow_blank=True)
    zip = serializers.CharField(max_length=12, required=False, allow_blank=True)


class Registration(Email):
    name = serializers.CharField(max_length=120)
    password = serializers.CharField(trim_whitespace=False, max_length=200)
    company = NewCompany()


class Profile(Body):
    name = serializers.CharField(max_length=120)
    wants_mail = serializers.BooleanField(help_text="Whether notifications also come by e-mail.")


class NewToken(Body):
    name = serializers.CharField(max_length=80)
    scopes = serializers.ListField(child=serializers.ChoiceField(SCOPES), default=[FULL])
    days = serializers.IntegerField(min_value=1, max_value=tokens.MOST_DAYS, default=tokens.USUAL_DAYS)
    one_company = serializers.BooleanField(default=False, help_text="Only for the company that this call acts for.")


class Secret(serializers.Serializer[Any]):
    token = serializers.CharField()


class UserSerializer(serializers.ModelSerializer[User]):
    has_mfa = serializers.SerializerMethodField()

    class Meta:
        model = User
        fields = ["name", "email", "wants_mail", "has_mfa"]

    def get_has_mfa(self, user: User) -> bool:
        return mfa.is_enrolled(user)


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "scopes", "membership", "created_at", "expires_at", "last_used_on"]


class Registrations(Endpoint):
    parties = tuple(Party)
    authentication_classes = []
    permission_classes = []
    throttle_classes = [ScopedRateThrottle]
    throttle_scope = "registration"

    @extend_schema(request=Registration, responses={201: Secret})
    def create(self, request: Request) -> Response:
        """Open an account and register its company as a customer. It needs no token.

        The token that it returns is held to that company, and works once the link in the e-mail has been followed.
        """
        given = self.read(Registration)
        with transaction.atomic():
            user = registration.create_user(given["name"], given["email"], given["password"], verified=False)
            membership = registration.register_customer(user, **given["company"])
            _, secret = tokens.issue(
                Actor.of(membership), user, "Registration", days=tokens.USUAL_DAYS, one_company=True, dormant=True
            )
            registration.ask_to_verify(request._request, user)
        return Response({"token": secret}, 201)


class Users(Endpoint):
    parties = tuple(Party)
    serializer_class = UserSerializer

    @extend_schema(request=Profile)
    @action(detail=False, methods=["get", "put"])
    def me(self, request: Request) -> Response:
        if request.method == "PUT":
            if self.token and not self.token.is_unlimited:
                raise Forbidden("Only a token with the full scope, for all of your companies, can change your profile.")
            security.set_profile(self.actor, **self.read(Profile))
        return self.show(self.actor.user)


class Tokens(Records):
    model = ApiToken
    serializer_class = TokenSerializer

    def rows(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.filter(user=self.actor.user)

    @extend_schema(request=NewToken, responses={201: Secret})
    def create(self, request: Request) -> Response:
        """It expires no later than the token that makes it."""
        assert self.actor.user
        _, secret = tokens.issue(self.actor, self.actor.user, **self.read(NewToken), maker=self.token)
        return Response({"token": secret}, 201)

    def destroy(self, request: Request, pk: str) -> Response:
        tokens.revoke(self.actor, self.get_object(), self.token)
        return Response(status=204)
