"""The pages and figures on dirt and washing."""
