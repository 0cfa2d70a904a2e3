# MAPP 2.19.1: a monthly rate is divided by 730 and charged for the hours that the month really has.
# March 2026 has 743 hours in Chicago.
#   WAPA: 100 MW x 743 h x 1,000 / 730 = 101,780.8219...
#   MEC:  100 MW x (335 h x 730 + 408 h x 1,460) / 730 = 33,500 + 81,600
# The $200 application fee goes to the contractor.
time_zone: America/Chicago
load:
  - ../tables/region
  - path_rates: |
      provider,por,pod,service,collector,rate,effective,unit
      POOL,A,B,FIRM,WAPA,1000,1999-01-01,MW-MONTH
      POOL,A,B,FIRM,MEC,730,1999-01-01,MW-MONTH
      POOL,A,B,FIRM,MEC,1460,2026-03-15,MW-MONTH
events:
  - at: 2026-02-02 09:00
    request: {as: R1, provider: POOL, customer: ACME, por: A, pod: B, increment: MONTHLY, class: FIRM,
              start: 2026-03-01, stop: 2026-04-01, mw: 100, preconfirmed: true}
  - bill: {provider: POOL, month: 2026-03}
    expect: {ok: false}
  - at: 2026-04-08 09:00
    bill: {provider: POOL, month: 2026-03}
  - show_invoice: {provider: POOL, customer: ACME, month: 2026-03}
    expect:
      total: 217080.82
      charges: {DEMAND: 216880.82, APPLICATION: 200}
      collectors: {WAPA: 101780.82, MEC: 115100, POOL: 200}
