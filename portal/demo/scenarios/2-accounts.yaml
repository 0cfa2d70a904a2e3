# People join, and credit is reviewed and secured. Every company, bank and person here is invented.
time_zone: America/Chicago
events:
  # One person keeps the books of two customers.
  - at: <month-4/8> 10:00
    join: {email: books@example.com, name: Jordan Madeup, customer: ACORN, role: billing}
  - join: {email: books@example.com, name: Jordan Madeup, customer: CLOVER, role: billing}
  - join: {email: credit@example.com, name: Quinn Specimen, provider: NRTH, role: credit}
