# The tutorial's study. Its tables are simulated, by tools/tutorial_data.py.
version: 1
name: sprat
title: A simulated sprat
description: Five ways of setting the yearly catch of a small, short-lived fish.
notice: Simulated data. This is no real stock, and not advice.
source: Simulated for the blackcod tutorial.
replicates: 500

stock:
  name: Sprat
  sexes: 1
  first_age: 1
  plus_age: 6
  weight: {table: ages.csv, column: weight}
  maturity: {table: ages.csv, column: maturity}
  recruitment: {sigma: 0.5}

# The selectivities, like the scenario, are rough guesses for conditioning to start from.
gears:
  - {name: trawl, label: Pelagic trawl, share: 1, selectivity: {curve: logistic-age, a50: 2, a95: 3.5}}
  - {name: acoustic, label: Acoustic survey, kind: survey, selectivity: {curve: logistic-age, a50: 1.5, a95: 3}}

indices:
  - {name: acoustic, label: Acoustic survey, gear: acoustic, timing: 0.75, simulate_from: 2026}

history:
  landings: landings.csv
  indices: indices.csv
  ages:
    - {gear: trawl, proportions: ages_trawl.csv}
    - {gear: acoustic, proportions: ages_acoustic.csv}

projection: {last_year: 2045}

scenarios:
  - {name: guess, steepness: 0.75, b0: 100000, natural_mortality: 0.5}

procedures:
  - label: Rate 15%
    assessment: &assessment
      method: production
      u_msy_prior: {mean: 0.3, sd: 0.05}
      msy_prior: {mean: 13000, sd: 4000}
    rule: {max_harvest_rate: 0.15}
  - {label: Rate 25%, assessment: *assessment, rule: {max_harvest_rate: 0.25}}
  - {label: Rate 25% steady, assessment: *assessment, rule: {max_harvest_rate: 0.25}, limits: {max_change: 0.15}}
  - {label: Rate 40%, assessment: *assessment, rule: {max_harvest_rate: 0.4}}
  - label: Fixed catch
    note: The same TAC in every year, whatever the stock does.
    assessment: {method: perfect-information}
    limits: {floor: 12000, cap: 12000}

objectives:
  - id: p_above_lrp
    name: Stays above the limit
    quantity: spawning_biomass
    summary: share_above
    threshold: {times: 0.2, of: b0}
    years: [2026, 2045]
    direction: higher
    required: 0.95
    minimum_standard: true
    priority: 1
  - id: aav
    name: Year-to-year change in catch
    quantity: catch
    summary: aav
    years: [2026, 2045]
    over_replicates: median
    direction: lower
    required: 25
    priority: 2
  - id: avg_catch
    name: Average catch
    quantity: catch
    summary: mean
    years: [2026, 2045]
    over_replicates: median
    direction: higher
    priority: 3
