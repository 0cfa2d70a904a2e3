from portal.tenancy.roles import MEMBERS, Party, Permit, Role

ADMINISTER = tuple(Permit(party, Role.ADMIN) for party in MEMBERS)
ADMINISTER_REGION = Permit(Party.REGION, Role.ADMIN)
