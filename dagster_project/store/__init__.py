"""The private store files, and publishing them as the warehouse."""
