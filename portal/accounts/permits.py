from portal.tenancy.roles import COMPANIES, MEMBERS, Party, Permit, Role

ADMINISTER = tuple(Permit(party, Role.ADMIN) for party in MEMBERS)
ADMINISTER_REGION = Permit(Party.REGION, Role.ADMIN)
ADMINISTER_COMPANY = tuple(Permit(party, Role.ADMIN) for party in COMPANIES)
FLAG_AFFILIATES = (Permit(Party.PROVIDER, Role.ADMIN), Permit(Party.PROVIDER, Role.REGULATORY))
