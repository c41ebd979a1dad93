models:
  - name: tracker_spells
    description: >-
      One row per period of operation or repair of a power signal, as each method counts them.
    data_tests:
      - one_row_per:
          name: tracker_spells_has_no_repeated_rows
          arguments: {columns: [plant_id, device_id, method, state, first_day]}
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: method
        data_type: varchar
        description: >-
          mle, for censored maximum likelihood, or median_rank, for regression on median ranks.
      - name: state
        data_type: varchar
        description: operating or repair.
      - name: first_day
        data_type: date
        description: The period's first day.
      - name: last_day
        data_type: date
        description: The period's last day.
      - name: duration_days
        data_type: double
        description: Its length. For median_rank, a repair on the day of the failure is 0.5.
      - name: is_censored
        data_type: boolean
        description: >-
          An end of the record or a hole in it cut the period short: it lasted at least this long.
      - name: undecided_days
        data_type: integer
        description: Its days that are neither working nor failure, or are absent.
