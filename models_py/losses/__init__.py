"""Where the energy went: each device's shortfall against a reference, divided among its causes."""

from models_py.losses.anchor import Readings
from models_py.losses.ledger import Ledger, Terms, book
from models_py.losses.model import lost, power, regainable
from models_py.losses.options import LedgerOptions
from models_py.losses.record import Record
from models_py.losses.reduction import Intervals, reduce_days
from models_py.losses.shortfall import Shortfalls, measure_shortfalls
from models_py.losses.sound_level import pooled_performance, sound_level

__all__ = [
    "Intervals",
    "Ledger",
    "LedgerOptions",
    "Readings",
    "Record",
    "Shortfalls",
    "Terms",
    "book",
    "lost",
    "measure_shortfalls",
    "pooled_performance",
    "power",
    "reduce_days",
    "regainable",
    "sound_level",
]
