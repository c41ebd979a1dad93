"""The Python steps of the pipeline. Each becomes a Dagster asset."""
