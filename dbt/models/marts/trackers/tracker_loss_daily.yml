models:
  - name: tracker_loss_daily
    description: One row per day of a tracking plant, with what its stuck trackers cost.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: local_date
        data_type: date
        description: "{{ doc('local_date') }}"
      - name: status
        data_type: varchar
        description: >-
          ok; partly_known, when the loss is that of known_pct of the plant; or curtailed,
          no_reference or no_shares, which have no simulated loss.
      - name: loss_pct
        data_type: double
        description: >-
          energy_lost_kwh as a share of tracking_energy_kwh. On a day without a ledger it is
          simulated_loss_pct.
      - name: energy_lost_kwh
        data_type: double
        description: What the ledger books to trackers; null without the plant's power.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: stuck_pct
        data_type: double
        description: Share of the plant's capacity that was stuck for some or all of the day.
      - name: bridged_stuck_pct
        data_type: double
        description: >-
          The part of stuck_pct that was not seen on this day, but taken from a failure day nearby.
      - name: share_source
        data_type: varchar
        description: 'Where the stuck shares come from: outage_log, logged_angles or detected.'
      - name: known_pct
        data_type: double
        description: Share of the plant's capacity whose state that source knows.
      - name: tracking_energy_kwh
        data_type: double
        description: >-
          The energy that the plant would have delivered with no tracker stuck, and without the
          causes that the ledger takes before trackers.
      - name: energy_basis
        data_type: varchar
        description: >-
          metered, when tracking_energy_kwh follows from the day's own energy; else modelled.
      - name: sky_source
        data_type: varchar
        description: >-
          Where the split of beam and diffuse irradiance comes from: measured_diffuse,
          matched_to_reference, erbs or reference_only.
      - name: clear_sky_index
        data_type: double
        description: The day's GHI over the clear sky's, at most 1, with gaps interpolated.
      - name: simulated_loss_pct
        data_type: double
        description: >-
          The loss that the stuck shares and angles give under the day's sky, before clipping. It
          can be negative on a dull day.
      - name: simulated_loss_kwh
        data_type: double
        description: >-
          The simulated loss as energy, by the published method. It needs no meter, and is not held
          to the measured shortfall.
