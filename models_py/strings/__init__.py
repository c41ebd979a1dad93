"""Missing strings, from the currents of string boxes.

References
----------
B. C. Valle, "Um Método para a Estimativa de Strings Ausentes em Usinas Fotovoltaicas de Grande
Escala", master's dissertation, UFSC, 2024.
"""

from models_py.strings.clustering import kmeans_1d, kmeans_positions
from models_py.strings.counts import Counts, count_strings
from models_py.strings.kmeans_method import cluster_day, evaluate_day
from models_py.strings.layout import Layout
from models_py.strings.levels import Levels
from models_py.strings.neighbours import compare_day
from models_py.strings.options import StringOptions
from models_py.strings.statuses import STATUSES

__all__ = [
    "STATUSES",
    "Counts",
    "Layout",
    "Levels",
    "StringOptions",
    "cluster_day",
    "compare_day",
    "count_strings",
    "evaluate_day",
    "kmeans_1d",
    "kmeans_positions",
]
