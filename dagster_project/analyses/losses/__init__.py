"""The steps of the loss ledger: reduce each day, measure the shortfalls, close the ledger."""
