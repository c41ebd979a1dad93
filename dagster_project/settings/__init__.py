"""Plant settings: plant.yaml and the files beside it."""
