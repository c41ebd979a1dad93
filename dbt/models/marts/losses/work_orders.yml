models:
  - name: work_orders
    description: One row per confirmed fault, opened and closed by the data.
    columns:
      - name: plant_id
        data_type: varchar
        description: "{{ doc('plant_id') }}"
      - name: opened_on
        data_type: date
        description: The first day on which the fault was seen.
      - name: order_id
        data_type: varchar
        description: >-
          Identifies the order. It stays the same for as long as the fault's first day does.
      - name: device_id
        data_type: varchar
        description: "{{ doc('device_id') }}"
      - name: cause
        data_type: varchar
        description: >-
          dead_strings, stuck_tracker, inverter_down, station_down, plant_down, derating,
          lost_capacity, shading, bad_sensor, wash_due or battery_idle.
      - name: closed_on
        data_type: date
        description: >-
          The first day on which the device was seen to be healthy again; null until then.
      - name: is_open
        data_type: boolean
        description: The device has not been seen to be healthy since.
      - name: last_seen_on
        data_type: date
        description: The last day on which the fault was seen.
      - name: energy_lost_kwh
        data_type: double
        description: "{{ doc('energy_lost_kwh') }}"
      - name: energy_lost_kwh_per_day
        data_type: double
        description: >-
          What a repair would regain on a coming calendar day, dull days and days without a trip
          included. Orders are ranked by this.
      - name: revenue_lost
        data_type: double
        description: "{{ doc('revenue_lost') }}"
      - name: revenue_lost_per_day
        data_type: double
        description: energy_lost_kwh_per_day at the prices of its recent hours; null without any.
      - name: currency
        data_type: varchar
        description: "{{ doc('currency') }}"
      - name: evidence
        data_type: varchar
        description: What was seen, in a sentence.
      - name: parent_id
        data_type: varchar
        description: The device above it in devices.csv.
      - name: latitude
        data_type: double
        description: "{{ doc('latitude') }}"
      - name: longitude
        data_type: double
        description: "{{ doc('longitude') }}"
      - name: status
        data_type: varchar
        description: >-
          open, acknowledged, done, dismissed or closed. A dismissed order stays so when its fault
          ends.
      - name: note
        data_type: varchar
        description: The latest note on it in order_notes.csv.
      - name: signal
        data_type: varchar
        description: What the sensor of a bad_sensor order measures.
      - name: regainable_kwh
        data_type: double
        description: "{{ doc('regainable_kwh') }}"
      - name: regainable_revenue
        data_type: double
        description: "{{ doc('regainable_revenue') }}"
      - name: unpriced_kwh
        data_type: double
        description: "{{ doc('unpriced_kwh') }}"
      - name: priority
        data_type: varchar
        description: >-
          urgent if its repair pays for a visit within 14 days or the fault takes half of the
          plant's output, planned if within a year, and else watch. A closed order keeps the highest
          that it had.
      - name: payback_days
        data_type: double
        description: >-
          The days in which its repair would pay for a visit; null if it regains nothing known.
      - name: signature
        data_type: varchar
        description: >-
          voltage, current or efficiency, whichever of a weak inverter's has fallen against its
          peers. Null without its DC signals.
      - name: ticket
        data_type: varchar
        description: The latest ticket on it in order_notes.csv.
      - name: failed_repair_on
        data_type: date
        description: >-
          The day on which it was reported done, if bright days since have shown the fault again.
      - name: model
        data_type: varchar
        description: Its model, from devices.csv.
      - name: serial
        data_type: varchar
        description: Its serial number, from devices.csv.
      - name: warranty_until
        data_type: date
        description: The last day of its warranty, from devices.csv.
