"""Drafting plant.yaml and devices.csv from a plant's exports."""
