import numpy as np

from models_py.lessons import learned, with_lessons

calls = []


@learned
def mean_of(values):
    calls.append(len(values))
    return values.mean(keepdims=True)


def test_a_lesson_is_learned_again_only_when_what_taught_it_has_changed():
    calls.clear()
    first, lessons = with_lessons(mean_of, {}, np.array([1.0, 3.0]))
    again, kept = with_lessons(mean_of, lessons, np.array([1.0, 3.0]))
    assert (first, again, kept, calls) == (2, 2, lessons, [2])
    changed, kept = with_lessons(mean_of, lessons, np.array([1.0, 5.0]))
    assert changed == 3
    assert len(kept) == 1
    assert kept != lessons
