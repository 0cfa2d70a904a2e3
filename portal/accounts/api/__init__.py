from portal.accounts.api import companies, team, users

ROUTES = [
    ("registrations", users.Registrations),
    ("users", users.Users),
    ("tokens", users.Tokens),
    ("memberships", team.Memberships),
    ("members", team.Members),
    ("invitations", team.Invitations),
    ("providers", companies.Providers),
    ("customers", companies.Customers),
    ("affiliates", companies.Affiliates),
]
