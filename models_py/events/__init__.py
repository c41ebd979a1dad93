"""What the stops of inverters say about their reliability."""

from models_py.events.failures import failure_statistics

__all__ = ["failure_statistics"]
