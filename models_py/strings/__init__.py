"""Missing strings, from the currents of string boxes.

References
----------
B. C. Valle, "Um Método para a Estimativa de Strings Ausentes em Usinas Fotovoltaicas de Grande
Escala", master's dissertation, UFSC, 2024.
"""

from models_py.strings.counts import count_strings
from models_py.strings.kmeans_method import cluster_day, evaluate_day
from models_py.strings.layout import Layout
from models_py.strings.neighbours import compare_day
from models_py.strings.options import StringOptions

__all__ = ["Layout", "StringOptions", "cluster_day", "compare_day", "count_strings", "evaluate_day"]
