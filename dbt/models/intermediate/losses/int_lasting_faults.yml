models:
  - name: int_lasting_faults
    description: >-
      One row per spell of derating, lost capacity or new shade, priced at what the ledger books.
