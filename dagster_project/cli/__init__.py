"""The `sunledger` command."""
