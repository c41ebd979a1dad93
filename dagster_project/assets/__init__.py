"""Thin Dagster assets over the store, dbt and the analyses."""

import warnings

# Single-run backfills are marked as beta; the pinned Dagster has them, and users need no notice.
warnings.filterwarnings("ignore", message="Parameter `backfill_policy`")
