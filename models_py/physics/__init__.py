"""What every subject shares: the sun, the sky, mounts and the temperature of modules."""
