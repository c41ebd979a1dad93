"""Copying files in from servers, and marts out to a database."""
