"""The analyses of what the plant and its inverters made of the light."""
