models:
  - name: int_idle_intervals
    description: >-
      One row per sunlit interval in which an inverter or meter was not seen to run, with what the
      irradiance, its peers and the plant's meter say of it.
    columns:
      - {name: kind, description: "{{ doc('int_kind') }}"}
      - {name: evidence, description: "{{ doc('int_evidence') }}"}
      - {name: has_live_box, description: "{{ doc('int_has_live_box') }}"}
      - {name: share, description: "{{ doc('int_share') }}"}
      - {name: running_kw, description: "{{ doc('int_running_kw') }}"}
      - {name: running_share, description: "{{ doc('int_running_share') }}"}
      - {name: is_meter_running, description: "{{ doc('int_is_meter_running') }}"}
      - {name: meter_interval_s, description: "{{ doc('int_meter_interval_s') }}"}
      - {name: is_running, description: "{{ doc('int_is_running') }}"}
      - {name: hours, description: "{{ doc('int_hours') }}"}
      - {name: is_plant_limited, description: The plant's output sat on a set-point.}
      - {name: is_curtailed, description: A set-point explains the standstill.}
      - name: part
        description: "The part of the day, which is morning, between, evening or all_day."
      - {name: is_bright, description: The device should run at this irradiance.}
      - {name: is_proof, description: The irradiance or a running peer proves that it is down.}
      - {name: excess_kw, description: What the plant's meter has beyond the running inverters.}
      - name: whole_kw
        description: What the whole plant would make at the running inverters' level.
      - name: ahead_share
        description: The share of the plant that is silent and likelier to run than this device.
      - name: turn_share
        description: The share of the plant that is silent and as likely to run as this device.
      - {name: expected_kw, description: What turn_share would make.}
