"""The analyses of where the energy went."""
