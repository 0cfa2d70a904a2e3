# Every company and person here is invented. The loader fills in the dates in angle brackets.
time_zone: America/Chicago
events:
  - at: <month-4/6> 08:30
    user: {email: regulatory@example.com, name: Riley Specimen, provider: NRTH, role: regulatory}

  # A change in force, a change to come, and one that waits for a second person.
  - at: <day-24> 10:00
    propose_rules:
      as: CONFIRM_TIME
      provider: NRTH
      by: provider@example.com
      effective: <day-14>
      reason: Customers asked for a longer time to confirm weekly firm offers that arrive before a weekend.
      rules: [{rule: firm-weekly.confirm, value: 72 hours, section: Business Practice 4.2}]
  - at: <day-23> 09:10
    approve_rules: {change: CONFIRM_TIME, by: regulatory@example.com}
  - at: <day-9> 08:30
    post_notice:
      provider: NRTH
      title: Line work between Coalbank and Riverdam
      body: Crews will replace insulators next spring. We expect no change to the path's transfer capability.
  - propose_rules:
      as: AUTOMATIC
      provider: NRTH
      by: regulatory@example.com
      effective: <month+2/1>
      reason: Short non-firm requests will be answered at once, at any hour.
      rules:
        - {rule: non-firm-hourly.automatic, value: yes, section: Business Practice 3.1}
        - {rule: non-firm-daily.automatic, value: yes, section: Business Practice 3.1}
  - at: <day-8> 15:20
    approve_rules: {change: AUTOMATIC, by: provider@example.com}
  - at: <day-4> 11:00
    post_discount: {provider: NRTH, class: NON-FIRM, pod: MILLTOWN, percent: 15, start: <day+0>, stop: <month+3/1>}
  - at: <day-1> 16:05
    propose_rules:
      provider: NRTH
      by: regulatory@example.com
      effective: <day+30>
      reason: We checked the rulebook against our filed tariff, which opens monthly firm requests earlier.
      confirms_defaults: yes
      rules: [{rule: firm-monthly.earliest, value: 18 months before, section: OATT 17.8}]
