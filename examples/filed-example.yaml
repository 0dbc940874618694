# The worked example of SR-FICC-2017-022, Part E. The filing fixes the losses, the $98 million capital
# requirement and each division's total deposits ($10 billion and $5.2 billion). Their split is made up.
rulebook: ficc
steps:
  - {date: 2018-10-01, type: member.admit, member: A, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: A, division: MBSD, since: 2017-01-03}
  - {type: member.admit, member: B, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: B, division: MBSD, since: 2017-01-03}
  - {type: member.admit, member: X, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: X, division: MBSD, since: 2017-01-03}
  - {type: member.admit, member: Y, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: Y, division: MBSD, since: 2017-01-03}
  - type: deposits.record
    division: GSD
    rows:
      - {member: A, date: 2018-01-02, required: 2_000_000_000}
      - {member: B, date: 2018-01-02, required: 1_200_000_000}
      - {member: X, date: 2018-01-02, required: 800_000_000}
      - {member: Y, date: 2018-01-02, required: 6_000_000_000}
  - type: deposits.record
    division: MBSD
    rows:
      - {member: A, date: 2018-01-02, required: 700_000_000}
      - {member: B, date: 2018-01-02, required: 900_000_000}
      - {member: X, date: 2018-01-02, required: 400_000_000}
      - {member: Y, date: 2018-01-02, required: 3_200_000_000}
  - {type: capital.record, quarter_end: 2018-09-30, amount: 98_000_000}

  # Day 1: A defaults. The filing's losses are net of the defaulters' deposits, so none is recorded.
  - {date: 2018-10-15, type: member.cease_to_act, event: a-default, member: A}
  - {type: loss.report, event: a-default, losses: {GSD: 200_000_000, MBSD: 150_000_000}}

  # Y pays in full, and X gives notice to retire on day 6.
  - {date: 2018-10-17, type: payment.record, member: Y, division: GSD, amount: 125_822_368.42}
  - {type: payment.record, member: Y, division: MBSD, amount: 94_746_198.83}
  - {type: member.give_termination_notice, member: X, division: GSD, termination_date: 2018-10-22}
  - {type: member.give_termination_notice, member: X, division: MBSD, termination_date: 2018-10-22}
  - {type: member.accept_termination, member: X, division: GSD}
  - {type: member.accept_termination, member: X, division: MBSD}

  # Day 8: B defaults, in the same Event Period. X was a member on day 1, so it pays for this too.
  - {date: 2018-10-24, type: member.cease_to_act, event: b-default, member: B}
  - {type: loss.report, event: b-default, losses: {GSD: 200_000_000, MBSD: 150_000_000}}
