# A loss too large for one round. The caps sum to $905 million, the broker stops at its $5 million, a sponsored
# fund pays by its own trades, and one member withdraws. Another does not pay, so its deposit is applied.
rulebook: ficc
steps:
  - {date: 2019-06-03, type: member.admit, member: DEALER-1, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: DEALER-2, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: DEALER-3, division: GSD, since: 2017-01-03}
  - {type: member.admit, member: BANK-1, division: GSD, since: 2017-01-03, kind: bank}
  - {type: member.admit, member: BROKER-1, division: GSD, since: 2017-01-03, kind: inter_dealer_broker}
  - {type: member.admit, member: FUND-1, division: GSD, kind: sponsored}
  - type: deposits.record
    division: GSD
    rows:
      - {member: DEALER-1, date: 2019-01-02, required: 400_000_000}
      - {member: DEALER-2, date: 2019-01-02, required: 300_000_000}
      - {member: DEALER-3, date: 2019-01-02, required: 100_000_000}
      - {member: BANK-1, date: 2019-01-02, required: 500_000_000}
      - {member: BROKER-1, date: 2019-01-02, required: 20_000_000}
  - type: collateral.record
    division: GSD
    rows:
      - {member: DEALER-1, cash: 150_000_000, securities: 260_000_000}
      - {member: DEALER-2, cash: 100_000_000, securities: 210_000_000}
  - {type: capital.record, quarter_end: 2019-03-31, amount: 100_000_000}

  - {date: 2019-06-04, type: member.cease_to_act, event: june, member: DEALER-1}
  - date: 2019-06-05
    type: loss.report
    event: june
    losses: {GSD: 1_710_000_000}
    counterparty_losses: {GSD: {BANK-1: 1_100_000_000, DEALER-2: 340_000_000, FUND-1: 60_000_000}}

  - {date: 2019-06-07, type: payment.record, member: BANK-1, division: GSD, amount: 500_000_000}
  - {type: payment.record, member: DEALER-2, division: GSD, amount: 220_000_000}
  - {type: payment.record, member: DEALER-3, division: GSD, amount: 100_000_000}
  - {type: payment.record, member: BROKER-1, division: GSD, amount: 5_000_000}
  - {type: payment.record, member: FUND-1, division: GSD, amount: 50_000_000}
  - {date: 2019-06-10, type: deposit.apply, member: DEALER-2, division: GSD}
  - {date: 2019-06-12, type: withdrawal.submit, member: DEALER-3, division: GSD, effective_date: 2019-06-28}
  - {date: 2019-06-13, type: date.advance}
