"""The steps of a run: their order, doing them, and what each has to report."""
