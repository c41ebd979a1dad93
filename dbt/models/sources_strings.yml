sources:
  - name: results
    schema: work
    tables:
      - name: string_levels
        description: Each box against its neighbours on each day, or why it was not compared.
        config: {meta: {asset: missing_strings}}
      - name: string_counts
        description: Missing strings and steady shortfall of each evaluated box and day.
        config: {meta: {asset: missing_strings}}
      - name: inverter_strings
        description: Missing and evaluated strings of each inverter and day.
        config: {meta: {asset: missing_strings}}
      - name: string_route
        description: A short way through the boxes that miss strings now.
        config: {meta: {asset: string_route}}
      - name: string_sweep
        description: Each method and setting against the field inspections.
        config: {meta: {asset: missing_strings}}
