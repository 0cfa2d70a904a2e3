"""Public notices. `post` and `update` are for other services, which have checked their own permits."""

from django.db import transaction
from django.utils.text import Truncator

from portal.audit import trail
from portal.errors import Forbidden, Refusal
from portal.tenancy.actors import Actor
from portal.tenancy.models import Provider
from tariffs.notices.models import Notice, Update
from tariffs.notices.permits import ANNOUNCE

LONGEST_TITLE, LONGEST_TEXT = 200, 10_000
# The other kinds stand for a change to the tariff, so only making that change posts one.
WRITTEN_BY_STAFF = [Notice.Kind.GENERAL, Notice.Kind.DISCRETION, Notice.Kind.ERROR, Notice.Kind.EMERGENCY]


@transaction.atomic
def post(actor: Actor, provider: Provider | None, kind: str, title: str, body: str = "") -> Notice:
    title = Truncator(title).chars(LONGEST_TITLE)
    notice = Notice.objects.create(provider=provider, kind=Notice.Kind(kind), title=title, body=body)
    trail.record(actor, notice, "notice.posted", "Posted.")
    return notice


@transaction.atomic
def update(actor: Actor, notice: Notice, addition: str) -> Notice:
    Update.objects.create(notice=notice, text=addition)
    trail.record(actor, notice, "notice.updated", f"Added: {addition}")
    return notice


def announce(actor: Actor, kind: str, title: str, body: str = "") -> Notice:
    """A notice that staff write themselves, for their own provider or the regional desk."""
    actor.require(*ANNOUNCE)
    if kind not in WRITTEN_BY_STAFF:
        raise Refusal(f"Choose one of {', '.join(WRITTEN_BY_STAFF)}.", "kind")
    return post(actor, actor.provider, kind, title, body)


def may_add_to(actor: Actor, notice: Notice) -> bool:
    return actor.can(*ANNOUNCE) and actor.provider == notice.provider


def add_to(actor: Actor, notice: Notice, addition: str) -> Notice:
    actor.require(*ANNOUNCE)
    if not may_add_to(actor, notice):
        raise Forbidden(f"Only {notice.poster} can add to this notice.")
    return update(actor, notice, addition)
