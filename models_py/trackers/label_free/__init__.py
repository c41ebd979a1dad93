"""The default method, which finds stuck trackers from power without labels."""
