from portal.tenancy.roles import Party, Permit, Role

ADMINISTER_PROVIDER = Permit(Party.PROVIDER, Role.ADMIN)
