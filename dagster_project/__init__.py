"""Everything in Sunledger that touches the world: settings, files, the store, the commands."""
