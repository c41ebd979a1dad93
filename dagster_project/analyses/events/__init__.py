"""The reliability of inverters, from their events."""
