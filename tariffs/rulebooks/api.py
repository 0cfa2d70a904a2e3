from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.errors import Refusal
from portal.tenancy.models import Provider
from portal.tenancy.roles import Party
from portal.ui.endpoints import Body, DayField, Endpoint, Reason, Records, code_of, company_field
from portal.units import clock
from tariffs.rulebooks.catalogue import RULES
from tariffs.rulebooks.filters import DraftFilters
from tariffs.rulebooks.history import History
from tariffs.rulebooks.layout import groups_of, label_of
from tariffs.rulebooks.models import Draft
from tariffs.rulebooks.rules import Provision, Rulebook
from tariffs.rulebooks.services import approval, drafting


class ProvisionSerializer(serializers.Serializer[Any]):
    value = serializers.CharField()
    section = serializers.CharField()


class RuleSerializer(ProvisionSerializer):
    rule = serializers.CharField()
    meaning = serializers.CharField()


class RevisionSerializer(serializers.Serializer[Any]):
    effective = serializers.DateField()
    approved_at = serializers.DateTimeField(allow_null=True)
    reason = serializers.CharField()
    confirms_defaults = serializers.BooleanField()
    changes = serializers.DictField(child=ProvisionSerializer())
    notice = serializers.IntegerField(source="notice_id", allow_null=True)


class RulebookSerializer(serializers.Serializer[Any]):
    provider = serializers.CharField()
    title = serializers.CharField()
    caution = serializers.CharField()
    rules = RuleSerializer(many=True)
    revisions = RevisionSerializer(many=True)


class RuleDifferenceSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    meaning = serializers.CharField()
    this = ProvisionSerializer(allow_null=True, help_text="Null if the provider does not offer the product.")
    other = ProvisionSerializer(allow_null=True)


class AsOf(Body):
    on = DayField(required=False, help_text="The day to show. Today by default.")


class Against(AsOf):
    other = company_field(Provider)
    other_on = DayField(required=False, help_text="The day of the other rulebook. Today by default.")


def _as_of(history: History, day: Any) -> Rulebook:
    return history.on(day) if day else history.at(clock.now())


def _shown(provision: Provision) -> dict[str, str]:
    return {"value": provision.text, "section": provision.section}


class Rulebooks(Endpoint):
    model = Provider
    serializer_class = RulebookSerializer
    lookup_field = "code"
    lookup_value_regex = "[A-Za-z0-9_-]+"

    @extend_schema(parameters=[AsOf])
    def retrieve(self, request: Request, code: str) -> Response:
        """The rules that a provider has in force, and all of its revisions."""
        history = History(self.get_object())
        rulebook = _as_of(history, self.read(AsOf, request.query_params).get("on"))
        rules = [
            {"rule": key, "meaning": RULES[key].label, **_shown(provision)}
            for key, provision in rulebook.provisions.items()
        ]
        heading = {"provider": code, "title": rulebook.title, "caution": rulebook.caution}
        return self.show(heading | {"rules": rules, "revisions": history.revisions})

    @extend_schema(parameters=[Against], responses=RuleDifferenceSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def differences(self, request: Request, code: str) -> Response:
        """The rules in which two providers differ, or one provider on two days."""
        given = self.read(Against, request.query_params)
        this = _as_of(History(self.get_object()), given.get("on"))
        other = _as_of(History(given["other"]), given.get("other_on"))
        found = []
        for row in (row for group in groups_of(this, other, only_differences=True) for row in group.rows):
            ours, theirs = (provision and _shown(provision) for provision in row.provisions)
            found.append({"rule": row.key, "meaning": label_of(row.key), "this": ours, "other": theirs})
        return Response(found)


class RuleChangeSerializer(serializers.ModelSerializer[Draft]):
    provider = code_of("provider")
    changes = serializers.DictField(child=ProvisionSerializer())
    authors = serializers.ListField(source="authors.all", child=serializers.CharField())
    approver = serializers.CharField(allow_null=True)
    notice = serializers.IntegerField(source="revision.notice_id", allow_null=True)

    class Meta:
        model = Draft
        fields = ["id", "provider", "status", "version", "effective", "reason", "confirms_defaults", "changes"]
        fields += ["authors", "remark", "approver", "notice"]


class RuleEdit(Body):
    rule = serializers.CharField(max_length=80, help_text="Such as firm-daily.automatic.")
    value = serializers.CharField(max_length=drafting.LONGEST_VALUE, required=False, allow_blank=True)
    section = serializers.CharField(max_length=drafting.LONGEST_SECTION, required=False, allow_blank=True)


class NewRuleChange(Body):
    effective = DayField()
    reason = serializers.CharField(max_length=drafting.LONGEST_REASON)
    confirms_defaults = serializers.BooleanField(required=False, help_text="Removes the rulebook's caution.")
    rules = RuleEdit(many=True, required=False)


class RuleChangeEdit(NewRuleChange):
    effective = DayField(required=False)
    reason = serializers.CharField(max_length=drafting.LONGEST_REASON, required=False)


class RuleChangeApproval(Body):
    version = serializers.IntegerField(help_text="Of the change that you read.")


class RuleChanges(Records):
    parties = (Party.PROVIDER,)
    model = Draft
    related = ("provider", "approver", "revision")
    serializer_class = RuleChangeSerializer
    filterset_class = DraftFilters

    def rows(self) -> QuerySet[Draft]:
        return super().rows().prefetch_related("authors")

    @extend_schema(request=NewRuleChange)
    def create(self, request: Request) -> Response:
        """Draft a change to your rulebook."""
        return self.show(drafting.start(self.actor, **self._edits(NewRuleChange)), 201)

    @extend_schema(request=RuleChangeEdit)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Edit a draft. A rule that is set to what the rulebook already says leaves the draft."""
        return self.show(drafting.edit(self.actor, self.get_object(), **self._edits(RuleChangeEdit)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def propose(self, request: Request, pk: str) -> Response:
        return self.show(approval.propose(self.actor, self.get_object()))

    @extend_schema(request=RuleChangeApproval)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """For someone who neither wrote nor proposed the change."""
        return self.show(approval.approve(self.actor, self.get_object(), **self.read(RuleChangeApproval)))

    @extend_schema(request=Reason)
    @action(detail=True, methods=["post"], url_path="send-back")
    def send_back(self, request: Request, pk: str) -> Response:
        return self.show(approval.send_back(self.actor, self.get_object(), **self.read(Reason)))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: str) -> Response:
        return self.show(approval.discard(self.actor, self.get_object()))

    def _edits(self, shape: type[NewRuleChange]) -> dict[str, Any]:
        given = self.read(shape)
        listed = given.get("rules", [])
        rules = {edit["rule"]: edit for edit in listed}
        if len(rules) < len(listed):
            raise Refusal("A rule is listed twice.", "rules")
        return given | {"rules": rules}


ROUTES = [("rulebooks", Rulebooks), ("rule-changes", RuleChanges)]
