from portal.tenancy.roles import Party, Permit, Role

SET_CREDIT = Permit(Party.PROVIDER, Role.CREDIT)
SEEK_CREDIT = tuple(Permit(Party.CUSTOMER, role) for role in (Role.ADMIN, Role.SIGNER, Role.BILLING))
EITHER_SIDE = (SET_CREDIT, *SEEK_CREDIT)
