"""Scoring three-state verdicts against labels."""

import numpy as np

from models_py.arrays import Flags, Floats, Ints

# A state's code is its place here.
STATES = ("working", "failure", "undefined")
WORKING, FAILURE, UNDEFINED = range(3)


def verdicts(is_undefined: Flags, is_failure: Flags) -> Ints:
    return np.where(is_undefined, UNDEFINED, np.where(is_failure, FAILURE, WORKING))


def confusion(labels: Ints, found: Ints) -> Ints:
    """Days by label (rows) and verdict (columns), for each leading index of `found`."""
    one_hot = np.eye(len(STATES), dtype=np.int64)
    return one_hot[labels].T @ one_hot[found]


def macro_f1(matrix: Ints) -> Floats:
    """The mean F1 of the states that occur among the labels. Any other verdict is a miss."""
    labelled, found = matrix.sum(axis=-1), matrix.sum(axis=-2)
    f1 = 2 * matrix.diagonal(axis1=-2, axis2=-1) / np.maximum(labelled + found, 1)
    return f1.sum(axis=-1) / (labelled > 0).sum(axis=-1)


def accuracy(matrix: Ints) -> Floats:
    return matrix.trace(axis1=-2, axis2=-1) / matrix.sum(axis=(-2, -1))


def mrpa(
    f1: Floats,
    accuracy: Floats,
    f1_change: Floats,
    accuracy_change: Floats,
    calibration_rank: Floats,
    validation_rank: Floats,
    floor: float,
) -> Floats:
    """High for a pair that validates well, ranks well in both periods and changes little."""
    changes = np.maximum(np.abs(f1_change), floor) * np.maximum(np.abs(accuracy_change), floor)
    return f1 * accuracy / (changes * calibration_rank * validation_rank)
