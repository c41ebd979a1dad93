models:
  - name: int_faults
    description: One row per confirmed fault, before those under an outage are left out.
