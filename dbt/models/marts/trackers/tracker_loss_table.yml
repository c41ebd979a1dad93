models:
  - name: tracker_loss_table
    description: >-
      One row per day with a usable sky and angle, with the loss had the whole plant been stuck
      there.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: angle_deg
        data_type: double
        description: >-
          The rotation, negative to the east. For a dual-axis mount, the tilt towards its azimuth.
          Angles beyond the mount's limit are included.
      - name: loss_pct
        data_type: double
        description: >-
          Share of the energy of healthy trackers that is lost. Negative where standing still gains.
      - name: clear_sky_index
        data_type: double
        description: The day's GHI over the clear sky's, at most 1, with gaps interpolated.
      - name: afternoon_excess
        data_type: double
        description: The afternoon's clear-sky index less the morning's.
