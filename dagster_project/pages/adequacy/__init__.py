"""The pages and figures on whether supply meets a load."""
