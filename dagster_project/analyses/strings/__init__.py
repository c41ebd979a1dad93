"""The analyses of missing strings."""
