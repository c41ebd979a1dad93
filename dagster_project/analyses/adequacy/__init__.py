"""The analyses of whether supply meets a load."""
