"""A loop is compiled wherever it is installed."""

import numpy as np

from models_py.compiled import compiled


def test_a_loop_whose_machine_code_cannot_be_kept_still_runs_on_any_layout():
    # Without a file, Numba finds no place for its cache, as in a read-only installation.
    names = {}
    exec("def corner(values): return values[0, -1]", names)
    corner, values = compiled(names["corner"]), np.arange(6.0).reshape(2, 3)
    assert (corner(values), corner(values=values.T)) == (2, 3)
    assert values.flags.writeable
