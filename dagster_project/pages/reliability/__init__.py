"""The pages and figures on how long trackers run and repairs take."""
