from collections.abc import Iterable

from django.db.models import QuerySet

from portal.notifications import outbox
from portal.notifications.models import Mail, Notification
from portal.tenancy.models import Customer, Membership, Provider
from portal.tenancy.roles import Permit
from portal.tenancy.walls import across_walls
from portal.units import clock

LONGEST_SUBJECT = 255


@across_walls()
def notify(
    party: Provider | Customer | None, permits: Iterable[Permit], subject: str, body: str = "", url: str = ""
) -> None:
    """Tell the party's members who hold one of the permits, or with no permits all of them.

    None is the regional desk, and `url` is a path in the site.
    """
    seat = {
        "provider": party if isinstance(party, Provider) else None,
        "customer": party if isinstance(party, Customer) else None,
    }
    permits, subject = tuple(permits), outbox.one_line(subject)[:LONGEST_SUBJECT]
    members = Membership.objects.filter(user__is_active=True, **seat).select_related("user")
    users = [member.user for member in members if _holds_one(member, permits)]
    if not users:
        return
    Notification.objects.bulk_create(
        Notification(user=user, at=clock.now(), subject=subject, body=body, url=url, **seat) for user in users
    )
    footer = f"You get this because you act for {party or 'the regional desk'} in Wheelage."
    text = "\n\n".join(part for part in (subject, body, url and outbox.link(url), footer) if part)
    outbox.post(Mail(to=user.email, subject=subject, body=text) for user in users if user.wants_mail)


def _holds_one(member: Membership, permits: tuple[Permit, ...]) -> bool:
    return not permits or any(permit.party == member.party and permit.role in member.roles for permit in permits)


def mark_read(notifications: QuerySet[Notification]) -> None:
    notifications.filter(is_read=False).update(is_read=True)
