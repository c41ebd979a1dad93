models:
  - name: int_contract_days
    description: >-
      One row per day of a plant with a contract or exclusions. The columns `eligible_` sum
      int_contract_sums over the contract's intervals, and `excluded_` over those of exclusions.csv.
      Energy is the meter's where there is one.
    columns:
      - {name: eligible_paired_kwh, description: The energy of the contract's performance ratio.}
      - {name: excluded_paired_kwh, description: The excluded part of paired_kwh.}
      - {name: eligible_theoretical_kwh, description: The denominator of that ratio.}
      - {name: excluded_theoretical_kwh, description: The excluded part of theoretical_kwh.}
      - name: eligible_corrected_paired_kwh
        description: The energy of the contract's corrected performance ratio.
      - name: excluded_corrected_paired_kwh
        description: The excluded part of corrected_paired_kwh.
      - name: eligible_corrected_theoretical_kwh
        description: "The denominator of that ratio, corrected to 25 °C."
      - name: excluded_corrected_theoretical_kwh
        description: The excluded part of corrected_theoretical_kwh.
      - name: warmed_kwh
        description: The theoretical energy of the intervals with a module temperature.
      - {name: degree_kwh, description: warmed_kwh times that temperature in °C.}
      - {name: modelled_energy_kwh, description: "{{ doc('int_modelled_energy_kwh') }}"}
      - name: in_service_modelled_energy_kwh
        description: modelled_energy_kwh without stops and limits.
      - name: model_kwh
        description: The agreed model's energy in the intervals with measured energy.
      - {name: in_service_model_kwh, description: model_kwh without stops and limits.}
      - {name: excluded_kwh, description: The energy of the excluded hours.}
      - {name: excluded_dim_kwh, description: The part of it below the contract's irradiance.}
      - {name: excluded_hours, description: The sunlit hours that are excluded.}
      - {name: excluded_down_hours, description: Those in which it was down.}
      - {name: excluded_silent_hours, description: Those without contact.}
      - name: excluded_outage_share
        description: The share of the day's outages, by irradiation, that lies in excluded hours.
