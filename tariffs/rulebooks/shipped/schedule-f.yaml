# MAPP is the Mid-Continent Area Power Pool's Policies and Procedures for Transmission Operations, version 1.17.
title: Schedule F regional tariff
sections:
  MAPP 2.2:
    requests: {agreement: "", credit-check: yes}
  MAPP 2.3.1:
    firm-hourly: {offered: no}
    firm-daily: {offered: yes, shortest: 1 day, longest: 6 days}
    firm-weekly: {offered: yes, shortest: 7 days, longest: 29 days}
    firm-monthly: {offered: yes, shortest: 1 month or 30 days, longest: 12 months}
    firm-yearly: {offered: no}
    non-firm-hourly: {offered: yes, shortest: 1 hour, longest: 1 day or 24 hours}
    non-firm-daily: {offered: yes, shortest: 1 day, longest: 6 days}
    non-firm-weekly: {offered: yes, shortest: 7 days, longest: 29 days}
    non-firm-monthly: {offered: yes, shortest: 1 month or 30 days, longest: 6 months}
  MAPP 2.4:
    firm-daily: {profile: no}
    firm-weekly: {profile: no}
    firm-monthly: {profile: no}
    non-firm-hourly: {profile: yes}
    non-firm-daily: {profile: no}
    non-firm-weekly: {profile: no}
    non-firm-monthly: {profile: no}
  MAPP 2.5:
    requests: {withdraw-preconfirmed: no}
  MAPP 2.8:
    requests: {capacity: ""}
    firm-daily: {automatic: yes}
    firm-weekly: {automatic: yes}
    firm-monthly: {automatic: yes}
    non-firm-hourly: {automatic: yes}
    non-firm-daily: {automatic: yes}
    non-firm-weekly: {automatic: yes}
    non-firm-monthly: {automatic: yes}
  MAPP 2.10:
    requests: {retraction: ""}
  MAPP 2.12:
    requests: {partial-service: yes}
  MAPP 2.19.1:
    rates: {method: owner, hours-in-month: 730}
  MAPP 2.19.3:
    peak: {days: Monday to Saturday, hours: 07 to 22}
    firm-daily: {path-rate: FIRM, application-fee: $100}
    firm-weekly: {path-rate: FIRM, application-fee: $100}
    firm-monthly: {path-rate: FIRM, application-fee: $200}
    non-firm-hourly: {path-rate: HNF, application-fee: $0}
    non-firm-daily: {path-rate: RNF, application-fee: $100}
    non-firm-weekly: {path-rate: RNF, application-fee: $100}
    non-firm-monthly: {path-rate: RNF, application-fee: $100}
  MAPP 2.19.4:
    billing: {corrections: ""}
  MAPP 2.19.5:
    billing: {payment-within: 20 days}
  MAPP Appendix A:
    firm-daily:
      earliest: 60 days before
      latest: 10:00 the day before
      answer: 1 business day
      confirm: 24 hours
      short-notice: 24 hours before
      confirm-on-short-notice: 2 hours
    firm-weekly: {earliest: 60 days before, latest: 2 days before, answer: 1 business day, confirm: 24 hours}
    firm-monthly:
      earliest: 12 months before
      latest: 14 days before
      latest-if-shortest: 2 days before
      answer: 1 week
      answer-if-shortest: 2 business days
      confirm: 24 hours
    non-firm-hourly:
      earliest: 12:00 the day before
      latest: 1 second before
      answer: 30 minutes
      confirm: 30 minutes
      short-notice: 1 hour before
      confirm-on-short-notice: 5 minutes
    non-firm-daily:
      earliest: 30 days before
      earliest-if-shortest: 3 days before
      latest: 10:00 the day before
      answer: 1 hour
      confirm: 2 hours
    non-firm-weekly: {earliest: 60 days before, latest: 10:00 the day before, answer: 4 hours, confirm: 24 hours}
    non-firm-monthly:
      earliest: 120 days before
      earliest-if-shortest: 60 days before
      latest: 10:00 the day before
      answer: 1 week
      answer-if-shortest: 2 days
      confirm: 24 hours
  MAPP Appendix C:
    requests: {points: ""}
