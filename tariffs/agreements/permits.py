from portal.tenancy.roles import Party, Permit, Role

SIGN = Permit(Party.CUSTOMER, Role.SIGNER)
APPLY = (Permit(Party.CUSTOMER, Role.ADMIN), SIGN)
COUNTERSIGN = Permit(Party.PROVIDER, Role.ADMIN)
