from portal.tenancy.roles import Party, Permit, Role

SET_CREDIT = Permit(Party.PROVIDER, Role.CREDIT)
