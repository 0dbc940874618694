# NSCC Rule 4 §13. A mutual fund loss takes the defaulter's two deposits and one round of the service's
# participants. They all withdraw, so the rest goes to the Corporate Contribution and then to the Members.
rulebook: nscc
steps:
  - {date: 2019-06-03, type: member.admit, member: "0101", division: NSCC, since: 2017-01-03}
  - {type: member.admit, member: "0202", division: NSCC, since: 2017-01-03}
  - {type: member.admit, member: "0303", division: NSCC, since: 2017-01-03}
  - {type: member.admit, member: "5050", division: NSCC, since: 2017-01-03, kind: fund_member}
  - type: deposits.record
    division: NSCC
    rows:
      - {member: "0101", date: 2019-01-02, required: 8_000_000}
      - {member: "0202", date: 2019-01-02, required: 90_000_000}
      - {member: "0303", date: 2019-01-02, required: 30_000_000}
  - {type: collateral.record, division: NSCC, rows: [{member: "0101", cash: 8_000_000}]}
  - type: special_deposits.record
    form: mutual_fund
    rows:
      - {member: "0101", amount: 1_000_000}
      - {member: "0202", amount: 2_000_000}
      - {member: "5050", amount: 1_000_000}
  - {type: capital.record, quarter_end: 2019-03-31, amount: 20_000_000}

  - {date: 2019-06-04, type: member.cease_to_act, event: funds, member: "0101"}
  - {type: service_loss.report, event: funds, service: mutual_fund, amount: 42_000_000}
  - {type: withdrawal.submit, member: "0202", division: NSCC, service: mutual_fund, effective_date: 2019-06-20}
  - {type: withdrawal.submit, member: "5050", division: NSCC, service: mutual_fund, effective_date: 2019-06-20}
  - {date: 2019-06-12, type: date.advance}
  - {date: 2019-06-13, type: date.advance}
