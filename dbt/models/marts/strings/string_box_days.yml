models:
  - name: string_box_days
    description: One row per string box and day on which any box of the plant has readings.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: status
        data_type: varchar
        description: >-
          evaluated, or why there is no estimate: frozen, no_data, curtailed, inverter_down,
          too_dark, not_in_devices (add the box to devices.csv), no_string_count (give it there) or
          region_too_small (give more boxes the same region).
      - name: missing_strings
        data_type: integer
        description: Strings that carry no current; null without an estimate.
      - name: is_confirmed
        data_type: boolean
        description: Strings were also missing on the box's previous evaluated day.
      - name: energy_lost_kwh
        data_type: double
        description: >-
          The box's part of what the ledger books to strings. Null where the plant's power is not
          known.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: missing_estimate
        data_type: double
        description: >-
          The day's own count before rounding, less the box's offset. On an unsure day,
          missing_strings follows the days around it instead.
      - name: estimate_error
        data_type: double
        description: >-
          How many strings missing_estimate may be off by, as a scale and not a confidence interval;
          null for kmeans.
      - name: region
        data_type: varchar
        description: The group of boxes that it was compared with.
      - name: string_count
        data_type: integer
        description: The strings of the box.
      - name: healthy_current_a
        data_type: double
        description: The current of one healthy string around noon.
      - name: lost_current_a
        data_type: double
        description: The current that the missing strings would have carried around noon.
      - name: lost_ah
        data_type: double
        description: The charge that they would have carried while the inverter ran.
      - name: ideal_ah
        data_type: double
        description: The charge of the box over that time with all its strings healthy.
      - name: lost_pct
        data_type: double
        description: The lost current as a share of the box's ideal current.
      - name: offset_pct
        data_type: double
        description: >-
          The box's steady deviation from its neighbours, dead strings aside; negative if it gives
          less. Null for kmeans, or without a sure day to learn from.
      - name: is_underperforming
        data_type: boolean
        description: No string is missing, but the box is steadily short of its neighbours.
      - name: underperformance_pct
        data_type: double
        description: >-
          That shortfall, as a share of the box's ideal current; 0 for other boxes, and null for
          kmeans.
      - name: underperformance_kwh
        data_type: double
        description: That shortfall as a share of the expected energy. energy_lost_kwh leaves it out.
