"""The pages and figures on stuck trackers and what they cost."""
