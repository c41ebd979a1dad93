"""What a program could use in the last release, it can use now."""

import json

import pytest

from tests import public_interface

RELEASED = json.loads(public_interface.RECORD.read_text())


@pytest.mark.parametrize("part", ["commands", "settings", "marts"])
def test_nothing_is_taken_away(part):
    now = getattr(public_interface, part)()
    for name, words in RELEASED[part].items():
        assert set(words.split()) <= set(now[name].split()), name


def test_the_columns_of_marts_keep_their_order():
    now = public_interface.marts()
    for name, words in RELEASED["marts"].items():
        assert [one for one in now[name].split() if one in words.split()] == words.split()


def test_every_call_still_binds():
    now = public_interface.signatures()
    for name, words in RELEASED["signatures"].items():
        before, after = words.split(), now[name].split()
        by_place = [one.rstrip("?") for one in before if one[0] != "*"]
        assert [one.rstrip("?") for one in after[: len(by_place)]] == by_place, name
        assert {one.strip("*?") for one in before} <= {one.strip("*?") for one in after}, name
        needed = {one.lstrip("*") for one in after if one[-1] != "?"}
        assert needed <= {one.lstrip("*") for one in before}, name
