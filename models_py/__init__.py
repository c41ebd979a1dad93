"""The science of Sunledger, as pure functions on arrays and frames."""
