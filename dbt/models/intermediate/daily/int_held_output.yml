models:
  - name: int_held_output
    description: >-
      The intervals of curtailment and outage. They are priced later, since a day without free hours
      needs the yield of other days.
