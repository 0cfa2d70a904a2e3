from portal.tenancy.roles import Party, Permit, Role

AMEND = (Permit(Party.PROVIDER, Role.ADMIN), Permit(Party.PROVIDER, Role.REGULATORY))
