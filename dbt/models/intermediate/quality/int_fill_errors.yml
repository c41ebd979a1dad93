models:
  - name: int_fill_errors
    description: >-
      One row per day, signal and method, with the errors made in filling hidden readings.
    columns:
      - {name: method, description: "{{ doc('int_method') }}"}
      - {name: hidden_count, description: The good readings that were hidden.}
      - {name: hidden_sum, description: The sum of their absolute values.}
      - {name: error_sum, description: The sum of the errors.}
      - {name: absolute_error_sum, description: The sum of their absolute values.}
      - {name: squared_error_sum, description: The sum of their squares.}
