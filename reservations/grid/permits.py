from portal.tenancy.roles import Party, Permit, Role

COORDINATE = Permit(Party.REGION, Role.COORDINATOR)
OPERATE = Permit(Party.PROVIDER, Role.OPERATIONS)
