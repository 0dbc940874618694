# One of each correction that restates charges, and a loss in two reports with a Tier Two part.
rulebook: ficc
steps:
  - {date: 2019-06-03, type: member.admit, member: A, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: B, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: C, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: D, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: F, division: GSD, kind: sponsored, since: 2017-01-03}
  - type: deposits.record
    division: GSD
    rows:
      - {member: A, date: 2019-01-02, required: 100_000_000}
      - {member: B, date: 2019-01-02, required: 100_000_000}
      - {member: C, date: 2019-01-02, required: 10_000_000}
      - {member: D, date: 2019-01-02, required: 100_000_000}
  - {type: collateral.record, division: GSD, rows: [{member: A, cash: 20_000_000}]}
  - {type: capital.record, quarter_end: 2019-03-31, amount: 200_000_000}
  - {date: 2019-06-04, type: member.cease_to_act, event: june, member: A}
  - {type: loss.report, event: june, losses: {GSD: 100_000_000}, counterparty_losses: {GSD: {F: 40_000_000}}}
  - {type: loss.report, event: june, losses: {GSD: 5_000_000_000}, counterparty_losses: {GSD: {B: 560_000_000}}}
  - {date: 2019-06-05, type: payment.record, member: B, division: GSD, amount: 100_000_000, reference: W1}
  - {type: payment.record, member: C, division: GSD, amount: 100_000_000, reference: W2}
  - {type: payment.reverse, member: C, division: GSD, reference: W2, reason: It was D's}
  - {type: payment.receive, amount: 100_000_000, references: {bank: W3}, value_date: 2019-06-05}
  - {type: suspense.assign, item: S-000001, member: D, division: GSD}
  - {date: 2019-06-12, type: withdrawal.submit, member: B, division: GSD, effective_date: 2019-06-25, received_on: 2019-06-11}
  - {type: loss.revise, event: june, losses: {GSD: 600_000_000}, reason: An extra zero}
  - {type: deposits.record, division: GSD, rows: [{member: C, date: 2019-01-02, required: 100_000_000}]}
  - {type: roster.restate, division: GSD, event_period: 2019-06-04, reason: C's deposit lost a zero}
  - {type: capital.revise, quarter_end: 2019-03-31, amount: 100_000_000, reason: The wrong quarter's}
  - {type: defaulter_resources.revise, event: june, division: GSD, deposit: 120_000_000, reason: Securities were left out}
  - {type: non_default_loss.declare, event: never, divisions: [GSD]}
  - {type: event.rescind, event: never, reason: The Board did not meet}
  - {date: 2019-06-20, type: loss.revise, event: june, losses: {GSD: 400_000_000}, reason: The close-out ended}
  - {type: credit.refund, member: D, division: GSD, amount: 1_000_000}
  - {type: recovery.record, event: june, division: GSD, amount: 100_000_000}
  - {type: recovery.revise, event: june, division: GSD, amount: 10_000_000, reason: An extra zero}
  - {date: 2019-06-21, type: date.advance}
