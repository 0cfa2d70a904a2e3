from portal.tenancy.roles import Party, Permit, Role

ANNOUNCE = (
    Permit(Party.PROVIDER, Role.ADMIN),
    Permit(Party.PROVIDER, Role.OPERATIONS),
    Permit(Party.PROVIDER, Role.REGULATORY),
    Permit(Party.REGION, Role.ADMIN),
    Permit(Party.REGION, Role.COORDINATOR),
)
