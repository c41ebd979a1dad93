models:
  - name: int_changed_days
    description: >-
      The ranges of days whose string results can have changed since the last publication.
