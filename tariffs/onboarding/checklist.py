from portal.tenancy.models import Membership, Provider
from portal.tenancy.roles import Role
from portal.ui.checklist import Step
from portal.ui.menus import Link
from tariffs.agreements.kinds import Service
from tariffs.agreements.services import templates
from tariffs.onboarding.permits import ADMINISTER_PROVIDER
from tariffs.rulebooks.permits import AMEND

POINT_TO_POINT = (Service.FIRM, Service.NON_FIRM)
NEEDED_ROLES = [Role.OPERATIONS, Role.CREDIT, Role.BILLING]


def _details(provider: Provider) -> Step:
    done = bool(provider.address and (provider.email or provider.phone))
    detail = "Your address and contact appear on agreements, invoices and your public pages."
    return Step(0, "Company details", done, detail, Link("Edit", "provider-details", permits=(ADMINISTER_PROVIDER,)))


def _templates(provider: Provider) -> Step:
    """Every customer signs these two. The other kinds can wait until someone asks for one."""
    wording = [template for template in templates.all_current(provider) if template.service in POINT_TO_POINT]
    link = Link("Review", "agreement-templates")
    if samples := [template.title.lower() for template in wording if template.is_sample]:
        return Step(50, "Templates", False, f"Have counsel review the sample {' and the sample '.join(samples)}.", link)
    return Step(50, "Templates", True, "Your firm and non-firm agreements are in your own wording.", link)


def _staff(provider: Provider) -> Step:
    seats = list(Membership.objects.filter(provider=provider).values_list("roles", flat=True))
    link = Link("Invite", "invite", permits=(ADMINISTER_PROVIDER,))
    if unheld := [role.label.lower() for role in NEEDED_ROLES if not any(role in roles for roles in seats)]:
        return Step(60, "Staff", False, f"Nobody holds these roles: {', '.join(unheld)}.", link)
    if sum(any(permit.role in roles for permit in AMEND) for roles in seats) < 2:
        detail = "A rule change needs two people with the administrator or regulatory role. Invite a second."
        return Step(60, "Staff", False, detail, link)
    return Step(60, "Staff", True, "Requests, credit and billing are staffed, and two people can change rules.", link)


STEPS = [_details, _templates, _staff]
