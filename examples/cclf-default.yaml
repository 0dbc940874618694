# One default from end to end: CCLF financing, liquidation at a loss, loss allocation and payment.
# The facility has the size of Table 1 of SR-FICC-2017-002, $73.84 billion. The members and their figures are made up.
rulebook: ficc
steps:
  - {date: 2019-01-02, type: member.admit, member: A, division: GSD, since: 2017-01-03, family: Alpha}
  - {type: member.admit, member: B, division: GSD, since: 2017-01-03, family: Alpha}
  - {type: member.admit, member: C, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: D, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: E, division: GSD, since: 2017-01-03}
  - type: deposits.record
    division: GSD
    rows:
      - {member: A, date: 2018-01-02, required: 900_000_000}
      - {member: B, date: 2018-01-02, required: 400_000_000}
      - {member: C, date: 2018-01-02, required: 600_000_000}
      - {member: D, date: 2018-01-02, required: 250_000_000}
      - {member: E, date: 2018-01-02, required: 100_000_000}
  - {type: collateral.record, division: GSD, rows: [{member: D, cash: 250_000_000}]}
  - {type: capital.record, quarter_end: 2018-12-31, amount: 100_000_000}

  # The first sizing takes effect at once. Family Alpha sets Cover 1, on 28 September.
  - type: cclf.record_obligations
    rows:
      - {member: A, date: 2018-07-31, receive: 31_000_000_000, deliver: 22_000_000_000}
      - {member: B, date: 2018-07-31, receive: 12_000_000_000, deliver: 9_000_000_000}
      - {member: C, date: 2018-07-31, receive: 27_000_000_000, deliver: 30_000_000_000}
      - {member: D, date: 2018-07-31, receive: 14_000_000_000, deliver: 11_000_000_000}
      - {member: E, date: 2018-07-31, receive: 3_000_000_000, deliver: 5_000_000_000}
      - {member: A, date: 2018-09-28, receive: 38_000_000_000, deliver: 24_000_000_000, funds_only: 540_000_000}
      - {member: B, date: 2018-09-28, receive: 20_300_000_000, deliver: 12_000_000_000}
      - {member: C, date: 2018-09-28, receive: 36_000_000_000, deliver: 41_000_000_000}
      - {member: D, date: 2018-09-28, receive: 21_000_000_000, deliver: 10_000_000_000, funds_only: 60_000_000}
      - {member: E, date: 2018-09-28, receive: 5_000_000_000, deliver: 6_000_000_000}
      - {member: A, date: 2018-12-31, receive: 35_000_000_000, deliver: 28_000_000_000, funds_only: 310_000_000}
      - {member: B, date: 2018-12-31, receive: 18_000_000_000, deliver: 7_000_000_000}
      - {member: C, date: 2018-12-31, receive: 41_000_000_000, deliver: 35_000_000_000}
      - {member: D, date: 2018-12-31, receive: 22_000_000_000, deliver: 13_000_000_000}
      - {member: E, date: 2018-12-31, receive: 4_000_000_000, deliver: 6_000_000_000}
  - {type: cclf.size, look_back_start: 2018-07-01, look_back_end: 2018-12-31, effective_on: 2019-01-02}
  - type: cclf.record_attestation
    member: A
    officers: [Treasurer, Chief Risk Officer]
    certifications: &all-five
      [rules_understood, amount_in_liquidity_plan, amount_may_change, changes_will_be_planned, plans_reassessed]
  - {type: cclf.record_attestation, member: B, officers: [Treasurer, Chief Risk Officer], certifications: *all-five}
  - {type: cclf.record_attestation, member: C, officers: [Treasurer, Chief Risk Officer], certifications: *all-five}
  - {type: cclf.record_attestation, member: D, officers: [Treasurer, Chief Risk Officer], certifications: *all-five}
  - {type: cclf.record_attestation, member: E, officers: [Treasurer, Chief Risk Officer], certifications: *all-five}

  # D defaults with $22 billion of purchases to pay for. Other resources raise $4 billion, and the CCLF the rest.
  # E's deliveries pass its own limit, so the member with most room takes what is over.
  - {date: 2019-01-14, type: member.cease_to_act, event: d-default, member: D}
  - {type: cclf.record_liquid_resources, clearing_fund_cash: 1_500_000_000, bank_loans: 2_500_000_000}
  - type: cclf.declare_event
    event: d-default
    pricing_rate: '0.024'
    obligations:
      - {member: C, amount: 13_000_000_000, security: UST-10Y, security_class: treasury}
      - {member: E, amount: 6_000_000_000, security: UST-10Y, security_class: treasury}
      - {member: B, amount: 3_000_000_000, security: FNMA-30Y, security_class: mbs}

  # The Treasuries are sold in two trades and the mortgage-backed securities in one. Repos end as each trade settles.
  - {date: 2019-01-15, type: date.advance}
  - {type: cclf.liquidate, event: d-default, security: UST-10Y, amount: 12_000_000_000, settles_on: 2019-01-16}
  - {date: 2019-01-16, type: cclf.liquidate, event: d-default, security: UST-10Y, settles_on: 2019-01-17}
  - {type: cclf.liquidate, event: d-default, security: FNMA-30Y, settles_on: 2019-01-18}

  # With the cost of the repos, the sales lose $500 million. D's deposit takes $250 million, the Corporate
  # Contribution $50 million, and the other members share $200 million by their deposits.
  - {date: 2019-01-18, type: loss.report, event: d-default, losses: {GSD: 500_000_000}}
  - {date: 2019-01-23, type: payment.record, member: A, division: GSD, amount: 90_000_000}
  - {type: payment.record, member: B, division: GSD, amount: 40_000_000}
  - {type: payment.record, member: C, division: GSD, amount: 60_000_000}
  - {type: payment.record, member: E, division: GSD, amount: 10_000_000}
