from django.contrib.auth.decorators import login_not_required
from django.urls import path

from portal.accounts.views import affiliates, companies, joining, security, team, tokens
from portal.tenancy.models import Customer, Provider

urlpatterns = [
    path("setup/", login_not_required(joining.Setup.as_view()), name="setup"),
    path("register/", joining.Register.as_view(), name="register"),
    path("join/<slug:secret>/", login_not_required(joining.AcceptInvitation.as_view()), name="invitation"),
    path("act-for/<int:pk>/", joining.Switch.as_view(), name="switch"),
    path("team/", team.Team.as_view(), name="team"),
    path("team/mfa/", security.MfaPolicy.as_view(), name="team-mfa"),
    path("team/invite/", team.Invite.as_view(), name="invite"),
    path("team/invitations/<int:pk>/cancel/", team.CancelInvitation.as_view(), name="invitation-cancel"),
    path("team/<int:pk>/", team.ChangeRoles.as_view(), name="member"),
    path("team/<int:pk>/remove/", team.RemoveMember.as_view(), name="member-remove"),
    path("affiliates/", affiliates.Affiliates.as_view(), name="affiliates"),
    path("affiliates/new/", affiliates.FlagAffiliate.as_view(), name="affiliate-new"),
    path("affiliates/<int:pk>/remove/", affiliates.UnflagAffiliate.as_view(), name="affiliate-remove"),
    path("security/", security.Security.as_view(), name="security"),
    path("tokens/", tokens.Tokens.as_view(), name="tokens"),
    path("tokens/<int:pk>/revoke/", tokens.RevokeToken.as_view(), name="token-revoke"),
    path("providers/", companies.Providers.as_view(), name="providers"),
    path("providers/<int:pk>/invite/", companies.InviteFounder.as_view(model=Provider), name="provider-invite"),
    path("customers/", companies.Customers.as_view(), name="customers"),
    path("customers/<int:pk>/invite/", companies.InviteFounder.as_view(model=Customer), name="customer-invite"),
]
