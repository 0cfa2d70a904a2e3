# Every company and person here is invented.
time_zone: America/Chicago
events:
  - at: <day-9> 08:30
    post_notice:
      provider: NRTH
      title: Line work between Coalbank and Riverdam
      body: Crews will replace insulators next spring. We expect no change to the path's transfer capability.
