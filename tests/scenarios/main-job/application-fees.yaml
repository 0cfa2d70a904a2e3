# MAPP 2.19.1 (7, 8): an accepted application pays the fee even if it lapses; a counteroffer pays only if confirmed.
time_zone: America/Chicago
load:
  - ../tables/region
  - ../tables/rates
  - ../tables/one-flowgate
events:
  - at: 2026-02-02 09:00
    request: {as: LAPSED, provider: POOL, customer: ACME, por: A, pod: B, increment: DAILY, class: FIRM,
              start: 2026-03-10, stop: 2026-03-11, mw: 10}
  - request: {as: PARTIAL, provider: POOL, customer: BOLT, por: A, pod: B, increment: DAILY, class: FIRM,
              start: 2026-03-12, stop: 2026-03-13, mw: 300}
  - request: {as: TAKEN, provider: POOL, customer: CEDAR, por: A, pod: B, increment: DAILY, class: FIRM,
              start: 2026-03-17, stop: 2026-03-18, mw: 300, preconfirmed: true}
  - confirm: TAKEN
  - at: 2026-04-08 09:00
    bill: {provider: POOL, month: 2026-02}
  - bill: {provider: POOL, month: 2026-03}
  - show_invoice: {provider: POOL, customer: ACME, month: 2026-02}
    expect: {total: 100}
  - show_invoice: {provider: POOL, customer: ACME, month: 2026-03}
    expect: {ok: false}
  - show_invoice: {provider: POOL, customer: BOLT, month: 2026-02}
    expect: {ok: false}
  # 250 MW x 24 h x $7.
  - show_invoice: {provider: POOL, customer: CEDAR, month: 2026-03}
    expect: {charges: {DEMAND: 42000, APPLICATION: 100}}
