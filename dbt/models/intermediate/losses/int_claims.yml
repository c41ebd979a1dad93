models:
  - name: int_claims
    description: >-
      One row per day, meter and event or order to which some of the meter's losses belong.
    columns:
      - name: pool
        description: >-
          The cause in the model whose loss it draws on.
      - name: cause
        description: >-
          The cause that the ledger books.
      - name: from_s
        description: >-
          With to_s, the hours of an event; null for the whole day.
      - name: part
        description: >-
          Its weight among the claims on one loss.
