"""Where the energy went: each device's shortfall against a reference, divided among its causes."""

from models_py.losses.model import lost, power, regainable

__all__ = ["lost", "power", "regainable"]
