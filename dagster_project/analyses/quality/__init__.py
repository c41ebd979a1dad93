"""The analyses of whether readings can be trusted."""
