"""The analyses of how long trackers run and repairs take."""
