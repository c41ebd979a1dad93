models:
  - name: int_stated_stops
    description: >-
      One row per interval of daylight to which events.csv or a status code gives a category, with
      the word that ranks highest.
    columns:
      - {name: state, description: "{{ doc('int_state') }}"}
      - {name: category, description: "{{ doc('int_category') }}"}
      - {name: origin, description: "{{ doc('int_origin') }}"}
      - {name: code, description: "{{ doc('int_code') }}"}
      - {name: stated_id, description: The device for which the code or the line was written.}
      - {name: line, description: "{{ doc('int_line') }}"}
