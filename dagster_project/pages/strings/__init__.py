"""The pages and figures on missing strings."""
