from portal.tenancy.roles import Party, Permit, Role

KEEP_RATES = (Permit(Party.PROVIDER, Role.BILLING), Permit(Party.PROVIDER, Role.REGULATORY))
