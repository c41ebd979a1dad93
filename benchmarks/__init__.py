"""Speed, as ratios to a baseline measured in the same run. Start one with `python -m`."""
