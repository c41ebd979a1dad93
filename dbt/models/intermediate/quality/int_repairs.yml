models:
  - name: int_repairs
    description: One row per reading whose flag or value the readings around it overrule.
