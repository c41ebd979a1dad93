"""Simulated plants, written into a workspace as ordinary export files."""
