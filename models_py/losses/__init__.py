"""Where the energy went: each device's shortfall against a reference, divided among its causes."""

from models_py.losses.ledger import Ledger, close_ledger, pooled_performance
from models_py.losses.options import LedgerOptions
from models_py.losses.record import Record
from models_py.losses.reduction import Intervals, reduce_days
from models_py.losses.shortfall import Shortfalls, measure_shortfalls

__all__ = [
    "Intervals",
    "Ledger",
    "LedgerOptions",
    "Record",
    "Shortfalls",
    "close_ledger",
    "measure_shortfalls",
    "pooled_performance",
    "reduce_days",
]
