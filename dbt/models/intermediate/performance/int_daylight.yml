models:
  - name: int_daylight
    description: >-
      One row per interval with any sun: the light on the modules in kW/m2, corrected for their
      temperature, and the set-points that held.
    columns:
      - {name: zenith, description: "{{ doc('int_zenith') }}"}
      - {name: poa, description: "Irradiance on the modules in W/m2, with the rear side's gain."}
      - {name: corrected_poa, description: "{{ doc('int_corrected_poa') }}"}
      - {name: is_sunlit, description: "{{ doc('int_is_sunlit') }}"}
      - {name: is_excluded, description: "{{ doc('int_is_excluded') }}"}
      - {name: is_above_threshold, description: "{{ doc('int_is_above_threshold') }}"}
      - {name: is_contracted, description: "{{ doc('int_is_contracted') }}"}
      - {name: curtailed_ids, description: The devices whose output sat on a set-point.}
      - {name: setpoint_ids, description: The devices with a set-point below their rating.}
      - {name: shutdown_ids, description: The devices with a set-point of zero.}
      - {name: setpoint_kw, description: The plant's set-point.}
