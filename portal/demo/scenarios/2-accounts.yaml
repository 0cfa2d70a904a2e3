# People join, and credit is reviewed and secured. Every company, bank and person here is invented.
time_zone: America/Chicago
events:
  # One person keeps the books of two customers.
  - at: <month-4/8> 10:00
    join: {email: books@example.com, name: Jordan Madeup, customer: ACORN, role: billing}
  - join: {email: books@example.com, name: Jordan Madeup, customer: CLOVER, role: billing}
  - join: {email: credit@example.com, name: Quinn Specimen, provider: NRTH, role: credit}

  # A rated customer is reviewed, and adds a letter of credit that is now near its end.
  - at: <month-4/8> 11:00
    review_credit: {provider: NRTH, customer: ACORN, sp: A, moodys: A3, year_ended: <month-9/28>,
                    total_assets: 118000000, total_liabilities: 72000000, intangible_assets: 6000000}
  - at: <month-4/8> 15:20
    approve_credit: {provider: NRTH, customer: ACORN}
  - post_collateral: {provider: NRTH, customer: ACORN, kind: LETTER-OF-CREDIT, amount: 250000,
                      issuer: First Imaginary Bank, reference: SB-1001, expires_on: <day+20>}
  - post_collateral: {provider: POOL, customer: BISON, kind: GUARANTY, amount: 400000, issuer: Bison Example Holdings}

  # A call is missed, which suspends the customer until it has paid in.
  - call_collateral: {provider: TIE, customer: BISON, amount: 50000, reason: Its parent's rating was lowered.}
  - at: <month-4/20> 09:00
    post_collateral: {provider: TIE, customer: BISON, kind: CASH, amount: 50000, reference: Wire 7741}
  - reinstate_credit: {provider: TIE, customer: BISON, reason: The deposit has arrived.}

  # What waits today.
  - at: <minute-15>
    review_credit: {provider: NRTH, customer: CLOVER, kind: COOPERATIVE, year_ended: <month-5/28>,
                    total_assets: 64000000, total_liabilities: 43500000, intangible_assets: 0,
                    current_assets: 9100000, current_liabilities: 6500000, cash: 6200000, total_debt: 35000000,
                    ebitda: 5400000, interest_expense: 1500000, principal_due: 1700000, operating_expenses: 21000000}
  - call_collateral: {provider: NRTH, customer: CLOVER, amount: 100000,
                      reason: Its invoices are being paid late.}
  - post_collateral: {provider: NRTH, customer: CLOVER, kind: CASH, amount: 100000, reference: Wire 8820, offered: true}
