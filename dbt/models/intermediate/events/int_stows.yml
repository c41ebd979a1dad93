models:
  - name: int_stows
    description: One row per spell in which a fifth or more of the trackers of a plant were stowed.
