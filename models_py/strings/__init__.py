"""Missing strings, from the currents of string boxes."""

from models_py.strings.clustering import kmeans_1d, kmeans_positions
from models_py.strings.day import STATUSES, evaluate_day
from models_py.strings.layout import Layout
from models_py.strings.options import StringOptions

__all__ = ["STATUSES", "Layout", "StringOptions", "evaluate_day", "kmeans_1d", "kmeans_positions"]
