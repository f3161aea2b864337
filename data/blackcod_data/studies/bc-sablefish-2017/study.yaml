version: 1
name: bc-sablefish-2017
title: British Columbia sablefish, 2017
description: >-
  Ten ways of setting the yearly sablefish catch, each tested from 2017 to 2052 on five views of the
  stock's productivity and size.
notice: A reconstruction from published tables, not official advice.
source: >-
  Cox, S., Holt, K. and Johnson, S. 2019. Evaluating the robustness of management procedures for the
  Sablefish (Anoplopoma fimbria) fishery in British Columbia, Canada for 2017-18. DFO Can. Sci. Advis.
  Sec. Res. Doc. 2019/032. Life history from Cox et al. 2023, Res. Doc. 2023/023.
replicates: 1000
seed: 1

stock:
  name: Sablefish
  sexes: 2
  first_age: 1
  plus_age: 35
  length:
    female: {curve: von-bertalanffy, l1: 32.5, l_inf: 72, k: 0.25}
    male: {curve: von-bertalanffy, l1: 32.5, l_inf: 68, k: 0.29}
  length_cv: 0.12
  weight:
    female: {curve: power, a: 1.04e-5, b: 3.06}
    male: {curve: power, a: 1.04e-5, b: 3.08}
  maturity: {curve: logistic-age, a50: 5, a95: 12}
  size_limit: 55
  # No data saw the recruits of 2015 and 2016, so each replicate draws its own.
  recruitment: {sigma: 1, drawn_from: 2015}

# The selectivities are round values among the authors' fits, chosen with their results in view.
# The release mortalities are the published ones: rates used as multipliers, hence the trawl's 1.6.
gears:
  - name: trap
    label: Trap
    share: 0.417
    selectivity: {curve: normal, mean: 61, sd: 7}
    release_mortality: 0.16
  - name: hook
    label: Longline hook
    share: 0.4756
    selectivity: {curve: normal, mean: 64, sd: 9}
    release_mortality: 0.35
  - name: trawl
    label: Trawl
    share: 0.0995
    selectivity: {curve: normal, mean: 42, sd: 13}
    release_mortality: 1.6
  - name: standardized_survey
    label: Standardized survey
    kind: survey
    share: 0.003
    selectivity: {curve: logistic, l50: 47.3, step: 2.2}
  - name: stratified_survey
    label: Stratified survey
    kind: survey
    share: 0.0048
    selectivity: {curve: logistic, l50: 49.5, step: 34.9}

indices:
  - {name: trap, label: Trap fishery catch rate, gear: trap, timing: 0.5, fit_from: 1988}
  - name: standardized_survey
    label: Standardized survey
    gear: standardized_survey
    timing: 0.75
    last_year: 2009
  - name: stratified_survey
    label: Stratified survey
    gear: stratified_survey
    timing: 0.75
    simulate_from: 2016

# Tables B-1 to B-3 of Cox et al. 2019, with their full-year estimates for 2016. Indices are kg per trap.
history:
  landings: landings.csv
  releases: releases.csv
  indices: indices.csv
  last_tac: 1992

projection:
  last_year: 2052

# Table 4. The paper prints no recruitment series: `blackcod study fit` writes recruitment.csv from each
# scenario's `rebuild`, whose target is the depletion in 2017 of Tables 5 to 9.
scenarios:
  - name: base
    label: Expected
    weight: 0.36
    steepness: 0.57
    b0: 56760
    natural_mortality: {female: 0.079, male: 0.041}
    recruitment_deviations: {table: recruitment.csv, column: base}
    rebuild: {first_year: 1974, last_year: 2012, fixed_deviations: {2013: 0.45, 2014: 1.83}, depletion: 0.2}
  - name: hiProd
    label: High productivity
    weight: 0.16
    steepness: 0.63
    b0: 56910
    natural_mortality: {female: 0.079, male: 0.041}
    recruitment_deviations: {table: recruitment.csv, column: hiProd}
    rebuild: {first_year: 1974, last_year: 2012, fixed_deviations: {2013: 0.69, 2014: -0.42}, depletion: 0.19}
  - name: loProd
    label: Low productivity
    weight: 0.16
    steepness: 0.48
    b0: 55150
    natural_mortality: {female: 0.081, male: 0.041}
    recruitment_deviations: {table: recruitment.csv, column: loProd}
    rebuild: {first_year: 1974, last_year: 2012, fixed_deviations: {2013: 0.95, 2014: -0.65}, depletion: 0.18}
  - name: hiSSB
    label: Larger stock
    weight: 0.15
    steepness: 0.56
    b0: 57190
    natural_mortality: {female: 0.078, male: 0.041}
    recruitment_deviations: {table: recruitment.csv, column: hiSSB}
    rebuild: {first_year: 1974, last_year: 2012, fixed_deviations: {2013: 0.53, 2014: 0.93}, depletion: 0.21}
  - name: loSSB
    label: Smaller stock
    weight: 0.17
    steepness: 0.56
    b0: 56620
    natural_mortality: {female: 0.079, male: 0.041}
    recruitment_deviations: {table: recruitment.csv, column: loSSB}
    rebuild: {first_year: 1974, last_year: 2012, fixed_deviations: {2013: 0.3, 2014: 0.73}, depletion: 0.16}

# Table 3, and two references.
procedures:
  - label: currMP
    note: The procedure in force in 2016.
    assessment:
      method: production
      u_msy_prior: {mean: 0.08, sd: 0.04}
      msy_prior: {mean: 3400, sd: 1600}
    rule: {max_harvest_rate: estimated, lower: 0.4, upper: 0.6}
    limits: {floor: 1992}
  - label: Fl1.992_HR5.5
    assessment: &tight_priors
      method: production
      u_msy_prior: {mean: 0.07, sd: 0.005}
      msy_prior: {mean: 3400, sd: 1600}
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6}
    limits: {floor: 1992, min_increase: 200}
  - label: Fl1.992_HR5.5_frt
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6}
    limits: {floor: 1992, min_increase: 200}
    size_limit: 0
  - label: Fl1.80_HR5.5
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6}
    limits: {floor: 1800, min_increase: 200}
  - label: Fl1.80_HR5.5_frt
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6}
    limits: {floor: 1800, min_increase: 200}
    size_limit: 0
  - label: Fl0.00_HR5.5
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6}
    limits: {floor: 0, min_increase: 200}
  - label: Fl0.00_HR5.5_ph3
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6, phase_in: {years: 3, start_rate: 0.08}}
    limits: {floor: 0, min_increase: 200}
  - label: Fl0.00_HR5.5_ph4
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6, phase_in: {years: 4, start_rate: 0.08}}
    limits: {floor: 0, min_increase: 200}
  - label: Fl0.00_HR5.5_ph5
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6, phase_in: {years: 5, start_rate: 0.08}}
    limits: {floor: 0, min_increase: 200}
  - label: Fl0.00_HR5.5_ph5_frt
    assessment: *tight_priors
    rule: {max_harvest_rate: 0.055, lower: 0.4, upper: 0.6, phase_in: {years: 5, start_rate: 0.08}}
    limits: {floor: 0, min_increase: 200}
    size_limit: 0
  - label: No fishing
    reference: true
    assessment: {method: perfect-information}
    rule: {max_harvest_rate: 0}
  - label: Perfect information
    reference: true
    assessment: {method: perfect-information}
    rule: {max_harvest_rate: estimated, lower: 0, upper: 0}

# Other agencies' methods and two simple rules, which Cox et al. 2019 did not test. A run leaves them out unless asked.
further_procedures:
  - label: MarkRecapture_F50
    note: Alaska's method for Chatham Strait (ADF&G 2016), with an experiment of its size in the longline fishery.
    assessment: {method: mark-recapture, gear: hook, spr: 0.5, marks: 5000, examined: 70000}
  - label: TagReturns_HR7
    note: B.C.'s earlier method (Haist et al. 2001), at a rate from its Table 16 for this mortality and steepness.
    assessment: {method: tag-returns, gear: trap, tags: 10000, reporting_rate: 0.75}
    rule: {max_harvest_rate: 0.07}
  - label: SurveyIndex
    note: The catch of 2011 to 2015, moved up and down with the stratified survey.
    assessment: {method: survey-index, index: stratified_survey}
  - label: Constant_1992
    note: The catch limit of 2016, whatever happens.
    assessment: {method: constant-catch, catch: 1992}

objectives:
  - id: p_above_lrp
    number: "1"
    name: Stays above the limit
    quantity: spawning_biomass
    summary: share_above
    threshold: {times: 0.4, of: b_msy}
    years: [2017, 2052]
    direction: higher
    required: 0.95
    minimum_standard: true
    priority: 1
  - id: decline_excess
    number: "2"
    name: Excess risk of decline
    quantity: spawning_biomass
    summary: decline_excess
    tolerance: &tolerance {status: [0.4, 0.8], probability: [0.05, 0.5]}
    years: [2017, 2026]
    direction: lower
    required: 0
    minimum_standard: true
    priority: 2
  - id: p_above_bmsy
    number: 3a
    name: Reaches the target
    quantity: spawning_biomass
    summary: share_above
    threshold: {times: 1, of: b_msy}
    years: [2017, 2052]
    direction: higher
    required: 0.5
    priority: 3
  - id: p_above_08bmsy
    number: 3b
    name: Reaches the healthy zone
    quantity: spawning_biomass
    summary: share_above
    threshold: {times: 0.8, of: b_msy}
    years: [2017, 2052]
    direction: higher
    required: 0.5
    priority: 4
  - id: p_catch_above_1992
    number: "4"
    name: Catch above 1,992 t
    quantity: catch
    summary: share_above
    threshold: 1992
    years: [2017, 2052]
    direction: higher
    priority: 5
  - id: avg_catch
    number: "5"
    name: Average catch
    quantity: catch
    summary: mean
    years: [2017, 2026]
    over_replicates: median
    direction: higher
    priority: 6
    # For scores: from half the 2016 catch up to about MSY.
    scale: [1000, 3000]

statistics:
  - id: p_decline
    name: Risk of decline
    quantity: spawning_biomass
    summary: decline
    years: [2017, 2026]
    direction: lower
  - id: decline_tolerance
    name: Acceptable risk of decline
    quantity: spawning_biomass
    summary: decline_tolerance
    years: [2017, 2026]
    tolerance: *tolerance
    direction: higher
  - id: min_catch
    name: Lowest catch
    quantity: catch
    summary: minimum
    years: [2017, 2026]
    over_replicates: median
    direction: higher
  - id: max_catch
    name: Highest catch
    quantity: catch
    summary: maximum
    years: [2017, 2026]
    over_replicates: median
    direction: higher
  - id: aav
    name: Year-to-year change in catch
    quantity: catch
    summary: aav
    years: [2017, 2026]
    over_replicates: median
    direction: lower
  - id: first_depletion
    name: Stock in 2017
    quantity: depletion
    summary: mean
    years: [2017, 2017]
    direction: higher
  - id: first_catch
    name: Catch in 2017
    quantity: catch
    summary: mean
    years: [2017, 2017]
    direction: higher

# Model-written, and not reviewed by a translator. "\_" is a no-break space.
translations:
  fr:
    British Columbia sablefish, 2017: Morue charbonnière de la C.‑B., 2017
    ? >-
      Ten ways of setting the yearly sablefish catch, each tested from 2017 to 2052 on five views of the
      stock's productivity and size.
    : >-
      Dix façons de fixer les prises annuelles de morue charbonnière, chacune mise à l’essai de 2017 à 2052
      selon cinq hypothèses sur la productivité et la taille du stock.
    A reconstruction from published tables, not official advice.: Reconstitution de tableaux publiés, pas un avis officiel.
    ? >-
      Cox, S., Holt, K. and Johnson, S. 2019. Evaluating the robustness of management procedures for the
      Sablefish (Anoplopoma fimbria) fishery in British Columbia, Canada for 2017-18. DFO Can. Sci. Advis.
      Sec. Res. Doc. 2019/032. Life history from Cox et al. 2023, Res. Doc. 2023/023.
    : >-
      Cox, S., Holt, K. et Johnson, S. 2019. Evaluating the robustness of management procedures for the
      Sablefish (Anoplopoma fimbria) fishery in British Columbia, Canada for 2017-18. Secr. can. de consult.
      sci. du MPO, Doc. de rech. 2019/032. Cycle biologique tiré de Cox et al. 2023, Doc. de rech. 2023/023.
    Sablefish: Morue charbonnière
    Trap: Casier
    Longline hook: Palangre
    Trawl: Chalut
    Standardized survey: Relevé normalisé
    Stratified survey: Relevé stratifié
    Trap fishery catch rate: Taux de prise de la pêche au casier
    Expected: Attendu
    High productivity: Productivité élevée
    Low productivity: Productivité faible
    Larger stock: Stock plus grand
    Smaller stock: Stock plus petit
    The procedure in force in 2016.: La procédure en vigueur en 2016.
    ? Alaska's method for Chatham Strait (ADF&G 2016), with an experiment of its size in the longline fishery.
    : La méthode de l’Alaska pour le détroit de Chatham (ADF&G 2016), avec une expérience de même taille à la palangre.
    ? B.C.'s earlier method (Haist et al. 2001), at a rate from its Table 16 for this mortality and steepness.
    : >-
      L’ancienne méthode de la C.‑B. (Haist et al. 2001), à un taux tiré de son tableau 16 pour cette mortalité
      et cette pente.
    ? The catch of 2011 to 2015, moved up and down with the stratified survey.
    : Les prises de 2011 à 2015, ajustées à la hausse et à la baisse selon le relevé stratifié.
    The catch limit of 2016, whatever happens.: La limite de prises de 2016, quoi qu’il arrive.
    Stays above the limit: Au-dessus de la limite
    Excess risk of decline: Excès de risque de déclin
    Reaches the target: Atteint la cible
    Reaches the healthy zone: Atteint la zone saine
    Catch above 1,992 t: "Prises de plus de 1\_992\_t"
    Average catch: Prises moyennes
    Risk of decline: Risque de déclin
    Acceptable risk of decline: Risque de déclin acceptable
    Lowest catch: Prises minimales
    Highest catch: Prises maximales
    Year-to-year change in catch: Variation annuelle des prises
    Stock in 2017: Stock en 2017
    Catch in 2017: Prises en 2017
