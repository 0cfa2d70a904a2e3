from collections.abc import Iterable

from django.core.files.base import ContentFile
from django.db.models import Q

from portal.errors import Refusal
from portal.replay.spec import PARTIES, Arguments, Stage, Verb
from portal.tables import dates
from portal.tables.cells import Choice, Quantity, Text, flag
from portal.tables.columns import Column
from portal.tenancy.actors import Actor
from portal.tenancy.companies import company_code, find
from portal.tenancy.models import Customer, Provider
from tariffs.agreements import fields, rules
from tariffs.agreements.kinds import UMBRELLAS, Service
from tariffs.agreements.models import Agreement, Application
from tariffs.agreements.services import amending, applications, drafting, ending, paper, signing, standing, templates
from tariffs.agreements.services.transition import today_at

SERVICE = Column("service", Choice(Service.values))
WHICH = [*PARTIES, SERVICE, Column("request", Text(40), None)]
TITLE = Column("title", Text(120), "Officer")
REASON = Column("reason", Text(500))
PARTICULARS = [
    Column(particular.name, particular.read, None)
    for particulars in fields.PARTICULARS.values()
    for particular in particulars
    if particular.name != "request"
]


def _specimen(name: str) -> "ContentFile[bytes]":
    """A scenario has no files to upload, so a page that says "specimen" stands in."""
    return ContentFile((rules.WORDING / "specimen.pdf").read_bytes(), name)


def _stated_by(actor: Actor) -> Arguments:
    stated = dict.fromkeys(("address", "city", "state", "zip"), fields.UNKNOWN)
    stated |= {"duns": "000000000", "legal_form": Application.LegalForm.CORPORATION, "contact_phone": "555-0100"}
    stated |= {name: value for name in Application.COMPANY if (value := getattr(actor.customer, name, ""))}
    email = actor.user.email if actor.user else "scenario@example.com"
    return stated | {"contact_name": actor.name[:120], "contact_email": email, "certified": True}


def _apply(stage: Stage, given: Arguments) -> None:
    actor = stage.as_customer(given["customer"])
    details = _stated_by(actor) | {"services": [given["service"]], "eligibility": given["eligibility"]}
    details["eligibility_note"] = given["grounds"]
    files = [_specimen(given["attachment"])] if given["attachment"] else []
    application = applications.submit(actor, find(Provider, given["provider"]), details, files)
    if given["approve"]:
        applications.approve(stage.as_provider(application.provider), application)


def _between(given: Arguments) -> Q:
    return Q(provider__code=given["provider"], customer__code=given["customer"])


def _application(given: Arguments) -> Application:
    if application := Application.objects.filter(_between(given), status__in=Application.OPEN).first():
        return application
    raise Refusal("There is no such application.")


def _answer_application(stage: Stage, given: Arguments) -> None:
    actor, application = stage.as_provider(given["provider"]), _application(given)
    if given["answer"] == "approve":
        applications.approve(actor, application)
    elif given["answer"] == "reject":
        applications.reject(actor, application, given["reason"])
    else:
        applications.send_back(actor, application, given["reason"])


def _resubmit(stage: Stage, given: Arguments) -> None:
    files = [_specimen(given["attachment"])] if given["attachment"] else []
    applications.resubmit(stage.as_customer(given["customer"]), _application(given), {"certified": True}, files)


def _add_clause(stage: Stage, given: Arguments) -> None:
    provider = find(Provider, given["provider"])
    text = f"{templates.current(provider, given['service']).text}\n\n{given['clause']}"
    templates.save(stage.as_provider(provider), provider, given["service"], text)


def _particulars(given: Arguments) -> Arguments:
    names = ["request", *(column.name for column in PARTICULARS)]
    return {name: given[name] for name in names if given[name] is not None}


def _parties(given: Arguments) -> tuple[Provider, Customer]:
    return find(Provider, given["provider"]), find(Customer, given["customer"])


def _draw_up(stage: Stage, given: Arguments) -> None:
    drafting.offer(stage.as_provider(given["provider"]), *_parties(given), given["service"], _particulars(given))


def _latest(given: Arguments, statuses: Iterable[str]) -> Agreement:
    found = Agreement.objects.filter(_between(given), service=given["service"], status__in=statuses)
    if given["request"]:
        found = found.filter(particulars__request=given["request"])
    if agreement := found.first():
        return agreement
    raise Refusal("There is no such agreement.")


def _to_sign(given: Arguments) -> tuple[Agreement, signing.Assent]:
    agreement = _latest(given, Agreement.PENDING)
    return agreement, signing.Assent(given["title"], agreement.text_sha256, consent=True, password=None)


def _sign(stage: Stage, given: Arguments) -> None:
    signing.sign(stage.as_customer(given["customer"]), *_to_sign(given))


def _countersign(stage: Stage, given: Arguments) -> None:
    signing.countersign(stage.as_provider(given["provider"]), *_to_sign(given), given["unsecured_limit"])


def _file_unexecuted(stage: Stage, given: Arguments) -> None:
    signing.file_unexecuted(stage.as_provider(given["provider"]), *_to_sign(given), given["reason"])


def _sign_on_paper(stage: Stage, given: Arguments) -> None:
    provider, customer = _parties(given)
    actor, signer = stage.as_provider(provider), stage.as_customer(customer)
    signed = paper.Paper(_specimen("Signed agreement"), signer.name[:120], actor.name[:120], today_at(provider))
    paper.record(actor, provider, customer, given["service"], signed, given["request"] or "")


def _amend(stage: Stage, given: Arguments) -> None:
    agreement = _latest(given, Agreement.BINDING)
    text = f"{amending.wording_of(agreement)}\n\n{given['clause']}"
    change = amending.Change(given["summary"], text, given["effective"], _particulars(given))
    amending.amend(stage.as_provider(given["provider"]), agreement, change)


def _terminate(stage: Stage, given: Arguments) -> None:
    actor = stage.as_provider(given["provider"])
    ending.terminate(actor, _latest(given, Agreement.BINDING), given["last_day"], given["reason"])


def _mark_non_conforming(stage: Stage, given: Arguments) -> None:
    agreement = _latest(given, [*Agreement.PENDING, *Agreement.BINDING])
    amending.mark_non_conforming(stage.as_provider(given["provider"]), agreement, given["reason"])


def _show_agreement(stage: Stage, given: Arguments) -> Arguments:
    agreement = _latest(given, Agreement.Status.values)
    today = today_at(agreement.provider)
    in_force = standing.is_in_force(agreement.provider_id, agreement.customer_id, agreement.service, today)
    return {"status": agreement.status, "number": agreement.number, "in_force": in_force}


_ATTACHMENT = Column("attachment", Text(100), "")
_APPLICATION = [
    *PARTIES,
    Column("service", Choice([service.value for service in UMBRELLAS])),
    Column("eligibility", Choice(Application.Eligibility.values), Application.Eligibility.MARKETER),
    Column("grounds", Text(500), ""),
    _ATTACHMENT,
    Column("approve", flag, True),
]
_ANSWER = [*PARTIES, Column("answer", Choice(["approve", "send-back", "reject"])), Column("reason", Text(2000), "")]
_AMENDMENT = [Column("summary", Text(500)), Column("clause", Text(2000), ""), Column("effective", dates.day, None)]

VERBS = [
    Verb("apply", _APPLICATION, _apply),
    Verb("answer_application", _ANSWER, _answer_application),
    Verb("resubmit_application", [*PARTIES, _ATTACHMENT], _resubmit),
    Verb("add_clause", [Column("provider", company_code), SERVICE, Column("clause", Text(2000))], _add_clause),
    Verb("draw_up", [*WHICH, *PARTICULARS], _draw_up),
    Verb("sign", [*WHICH, TITLE], _sign),
    Verb("countersign", [*WHICH, TITLE, Column("unsecured_limit", Quantity(), None)], _countersign),
    Verb("file_unexecuted", [*WHICH, TITLE, REASON], _file_unexecuted),
    Verb("sign_on_paper", WHICH, _sign_on_paper),
    Verb("amend_agreement", [*WHICH, *_AMENDMENT, *PARTICULARS], _amend),
    Verb("terminate_agreement", [*WHICH, Column("last_day", dates.day), REASON], _terminate),
    Verb("mark_non_conforming", [*WHICH, REASON], _mark_non_conforming),
    Verb("show_agreement", WHICH, _show_agreement),
]
