models:
  - name: int_fills
    description: One row per filled interval, by the best method that has a value for it.
    columns:
      - {name: is_trial, description: "{{ doc('int_is_trial') }}"}
      - {name: hidden_value, description: "{{ doc('int_hidden_value') }}"}
      - {name: value, description: "{{ doc('int_value') }}"}
      - {name: method, description: "{{ doc('int_method') }}"}
