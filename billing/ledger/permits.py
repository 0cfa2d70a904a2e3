from portal.tenancy.roles import Party, Permit, Role

BILL = Permit(Party.PROVIDER, Role.BILLING)
PAY = Permit(Party.CUSTOMER, Role.BILLING)
