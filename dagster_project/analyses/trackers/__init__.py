"""The analyses of stuck trackers and what they cost."""
