"""The pages on stops, limits and the reliability of inverters."""
