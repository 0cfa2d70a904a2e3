from portal.tenancy.roles import Party, Permit, Role

TRADE = Permit(Party.CUSTOMER, Role.TRADER)
