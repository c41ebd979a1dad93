"""The analyses of dirt and washing."""
