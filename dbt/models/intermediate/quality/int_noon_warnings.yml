models:
  - name: int_noon_warnings
    description: >-
      A lasting offset of clear days from solar noon that is too small to be sure of from their
      edges.
