# From positions to deposits to a default to notices. Every member, yield, spread and rate here is made up.
rulebook: ficc
steps:
  - {date: 2019-02-28, type: member.admit, member: ASH, division: GSD, since: 2019-03-01}
  - {type: member.admit, member: BEECH, division: GSD, kind: bank, since: 2019-03-01}
  - {type: member.admit, member: CEDAR, division: GSD, since: 2019-03-01}
  - {type: member.admit, member: DAMSON, division: GSD, kind: inter_dealer_broker, since: 2019-03-01}
  - {type: capital.record, quarter_end: 2018-12-31, amount: 40_000_000}

  # The files run to 5 March, but a level is not used before its day.
  - {type: margin.record_market_data, file: margin/curves.csv}
  - {type: margin.record_market_data, file: margin/spreads.csv}
  - {type: margin.set_groups, file: margin/groups.csv}
  - {type: margin.set_haircuts, file: margin/haircuts.csv}
  - type: margin.record_capital
    rows:
      - {member: ASH, capital: 80_000_000}
      - {member: BEECH, capital: 900_000_000}
      - {member: CEDAR, capital: 400_000_000}
      - {member: DAMSON, capital: 30_000_000}

  # ASH is long and thinly capitalised, BEECH holds mortgages, CEDAR is hedged, and DAMSON pays a broker's minimum.
  - {type: margin.record_positions, file: margin/positions.csv}
  - {type: margin.record_sensitivities, file: margin/sensitivities.csv}
  - {type: margin.calculate}

  # A Blackout Period begins, in which BEECH's pledged mortgages may be overvalued. CEDAR gets a special charge.
  - {date: 2019-03-01, type: collateral.record, division: GSD, rows: [{member: ASH, cash: 100_000_000}]}
  - {type: margin.declare_blackout, first_day: 2019-03-04, last_day: 2019-03-07, pay_down_rate: 0.008}
  - type: margin.record_charges
    rows:
      - {member: BEECH, gcf_mbs_collateral: 1_000_000_000}
      - {member: CEDAR, special_charge: 10_000_000}
  - {type: margin.calculate}

  # ASH buys more as yields jump, and is called during the day.
  - date: 2019-03-04
    type: margin.record_positions
    rows:
      - {member: ASH, security: NOTE-2029, kind: note, par: 6_000_000_000, coupon: 0.02625, maturity: 2029-02-15}
      - {member: ASH, security: BOND-2049, kind: bond, par: 2_000_000_000, coupon: 0.03, maturity: 2049-02-15}
  - {type: margin.check_intraday, threshold: 1_000_000, threshold_rate: 0.25}
  - {type: margin.calculate}

  # ASH fails. The loss is shared by the deposits calculated above, less CEDAR's special charge.
  - {date: 2019-03-05, type: member.cease_to_act, event: ash-default, member: ASH}
  - {type: loss.report, event: ash-default, losses: {GSD: 170_000_000}}
