# A loss that does not divide evenly among three equal members, so the rule for spare cents shows in the notices.
rulebook: ficc
steps:
  - {date: 2019-06-03, type: member.admit, member: A, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: B, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: C, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: D, division: GSD, since: 2017-01-03}
  - type: deposits.record
    division: GSD
    rows:
      - {member: A, date: 2019-01-02, required: 100_000_000}
      - {member: B, date: 2019-01-02, required: 100_000_000}
      - {member: C, date: 2019-01-02, required: 100_000_000}
      - {member: D, date: 2019-01-02, required: 100_000_000}
  - {type: capital.record, quarter_end: 2019-03-31, amount: 20_000_000}
  - {date: 2019-06-04, type: member.cease_to_act, event: june, member: D}
  - {date: 2019-06-05, type: loss.report, event: june, losses: {GSD: 110_000_000}}
  - {date: 2019-06-06, type: payment.record, member: A, division: GSD, amount: 1_000_000}
  - {date: 2019-06-20, type: recovery.record, event: june, division: GSD, amount: 10_000_000}
