"""The pages and figures on whether readings can be trusted."""
