from tariffs.credit.api import accounts, collateral, policy, reviews

ROUTES = [
    ("credit-accounts", accounts.CreditAccounts),
    ("credit-policy", policy.CreditPolicy),
    ("credit-reviews", reviews.CreditReviews),
    ("collateral", collateral.Instruments),
    ("collateral-calls", collateral.Calls),
]
