models:
  - name: plant_monthly
    description: One row per plant and month that has data.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_month
        data_type: date
        description: "{{ doc('local_month') }}"
      - name: day_count
        data_type: integer
        description: "{{ doc('day_count') }}"
      - name: energy_kwh
        data_type: double
        description: "{{ doc('energy_kwh') }}"
      - name: ghi_kwh_m2
        data_type: double
        description: "{{ doc('ghi_kwh_m2') }}"
      - name: poa_kwh_m2
        data_type: double
        description: "{{ doc('poa_kwh_m2') }}"
      - name: pr_pct
        data_type: double
        description: "{{ doc('pr_pct') }}"
      - name: pr_corrected_pct
        data_type: double
        description: "{{ doc('pr_corrected_pct') }}"
      - name: specific_yield_kwh_per_kw
        data_type: double
        description: "{{ doc('specific_yield_kwh_per_kw') }}"
      - name: clear_sky_index
        data_type: double
        description: "{{ doc('clear_sky_index') }}"
      - name: coverage_pct
        data_type: double
        description: >-
          The mean daily coverage over the whole calendar month, with days without data as zero.
      - name: curtailed_day_count
        data_type: integer
        description: Days that are curtailed in plant_daily.
      - name: revenue
        data_type: double
        description: >-
          The meter's energy at each interval's price, in the plant's currency; null if more than
          0.5% of it has no price.
      - name: ac_loss_pct
        data_type: double
        description: >-
          The share of the inverters' energy that did not reach the plant's meter, over the days on
          which both were fully logged.
      - name: pr_bifacial_pct
        data_type: double
        description: "{{ doc('pr_bifacial_pct') }}"
      - name: savings
        data_type: double
        description: The sum of that in site_daily. For such a site, revenue is that of its export.
