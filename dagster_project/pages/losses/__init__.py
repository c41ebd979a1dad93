"""The pages and figures on where the energy went."""
