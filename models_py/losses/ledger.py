"""The ledger: what each device should have made in each hour, and what each cause took of it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, divide, highest, known, only
from models_py.losses import model
from models_py.losses.anchor import Anchored, Readings, anchor
from models_py.losses.plateaus import LIMIT_TOLERANCE
from models_py.losses.reduction import Mode
from models_py.windows import over_label

# A device that made this much more than a reference allows shows that the reference was blind.
MAX_OVER_REFERENCE = 1.5
# Output with this share of the export limit is held by it.
AT_EXPORT_LIMIT = 0.95
# The causes that a crew can mend.
MENDABLE = ("outage", "derating", "strings", "trackers", "capacity", "shading", "stow", "soiling")
# In their intervals the neighbours are no reference, so what was made and lost stands in.
_HIDING = ("curtailment", "outage", "snow", "derating")
# Less power than this, in kW, is rounding.
_LEAST = 1e-6


class Terms(NamedTuple):
    """Shaped as the readings: the hour that each interval lies in, and what its energy is worth.

    A contract counts only the intervals that are `is_contracted`. Energy that would have met the
    site's `unmet_kw` of load is worth the `import_price`. The rest is shown as it is.
    """

    hour: Ints
    price: Floats
    is_contracted: Flags
    poa_w_m2: Floats
    limit_kw: Floats
    unmet_kw: Floats | None = None
    import_price: Floats | None = None

    def worth(self, more_kw: Floats, rows: Ints | slice = slice(None)) -> Floats:
        """The mean price of `more_kw` from the whole plant, in the intervals of these rows."""
        price = self.price[rows]
        if self.unmet_kw is None or self.import_price is None:
            return price
        unmet_kw, bought = self.unmet_kw[rows], self.import_price[rows]
        used = (unmet_kw / np.fmax(more_kw, _LEAST)).clip(0, 1)
        mixed = np.where(used == 1, bought, price + used * (bought - price))
        return np.where(np.isnan(unmet_kw + bought), price, mixed)


class Ledger(NamedTuple):
    """Each frame names a `row` of the readings, and the last two its `hour`.

    `days` has the `reference` that was used and the `ceiling_kwh`. `losses` has a `cause`, the
    `order_id` and `event_id` of its claim, and for curtailment the `limit_kind`.
    """

    days: pd.DataFrame
    balance: pd.DataFrame
    losses: pd.DataFrame


class _Entry(NamedTuple):
    """Power that one cause took from some rows, and the part of it that a repair would regain.

    The `labels` hold for all rows, or have a value for each.
    """

    rows: Ints
    lost_kw: Floats
    regainable_kw: Floats | None
    labels: dict[str, Any]
    is_repair: bool = False


def book(given: Readings, days: pd.DataFrame, terms: Terms, claims: pd.DataFrame) -> Ledger:
    """`days` is as `anchor` takes it.

    `claims` says to which `event_id` and `order_id` a loss belongs. Each has a `row`, the intervals
    from `first` to `last`, the `pool` of losses that it draws on, its `part` of that, and the
    `cause` to book.
    """
    made, has_power = known(given.power_kw, 0), ~np.isnan(given.power_kw)
    stops, has_event = claims[claims["pool"] == "outage"], np.zeros(made.shape, dtype=bool)
    np.logical_or.at(has_event, stops["row"].to_numpy(int), _distance(stops, made) == 0)
    found = anchor(given, days, has_event)
    expected, reference = _expected(found, made, has_power, days)
    lost = model.lost(found.sound_kw, found.states)
    lost["unexplained"] = expected - found.sound_kw - np.minimum(made, 0)

    # Physics is the ceiling. What the fits want beyond it is taken off all causes alike.
    unlit, total = np.sum(expected, axis=1, where=np.isnan(given.poa)), expected.sum(axis=1)
    ceiling = np.fmax(days["ceiling_kwh"].to_numpy(float) / given.hours + unlit, made.sum(axis=1))
    kept = 1 - divide(np.fmax(total - ceiling, 0), total - made.sum(axis=1), 0)[:, None]
    expected, lost = made + (expected - made) * kept, {one: kw * kept for one, kw in lost.items()}

    room_kw = _room(given, made, lost["curtailment"])
    claimed = (part for one in _entries(given, found, lost) for part in _claimed(one, claims))
    worth = terms.worth(given.plant_sum(expected - made))
    losses = pd.concat(_hourly_losses(one, given, terms, room_kw, worth) for one in claimed)
    by_neighbours = known(found.by_neighbours_kw, made + sum(lost[one] for one in _HIDING))
    powers = {
        "expected_kwh": expected,
        "actual_kwh": made,
        "neighbour_kwh": only(by_neighbours, highest(found.by_neighbours_kw) > 0),
        "expected_revenue": np.where(expected > 0, expected * terms.price, 0),
    }
    used = {"row": range(len(made)), "reference": reference, "ceiling_kwh": ceiling * given.hours}
    return Ledger(pd.DataFrame(used), _balance(powers, has_power, given, terms), losses)


def _expected(
    found: Anchored, made: Floats, has_power: Flags, days: pd.DataFrame
) -> tuple[Floats, np.ndarray]:
    """By the sensor, else by the peers, else by the output itself; and that reference's name."""
    sound = expected = found.sound_kw
    total, lost = sound.sum(axis=1), (sound - made).sum(axis=1)
    for by_reference in (found.by_peers_kw, found.by_sensor_kw):
        offered = known(by_reference, sound) * has_power
        is_used = (by_reference >= 0).any(axis=1) & (lost <= offered.sum(axis=1))
        is_used &= total <= MAX_OVER_REFERENCE * offered.sum(axis=1)
        expected = np.where(is_used[:, None], offered, expected)
    names = np.array([["envelope", "physics"], ["peers", "peers_and_physics"]])
    return expected, names[days["has_peers"].to_numpy(int), is_used.astype(int)]


def _room(given: Readings, made: Floats, curtailed_kw: Floats) -> Floats:
    """How much more the plant could have delivered. Near a limit, the meter tells it best."""
    room_kw = np.fmin(given.setpoint_kw, given.export_limit_kw) - (made := given.plant_sum(made))
    is_held = given.plant_sum(curtailed_kw) > LIMIT_TOLERANCE * made
    is_held |= (curtailed_kw > 0) & np.isnan(room_kw)
    return np.where(is_held, 0, known(room_kw, np.inf).clip(0))


def _entries(given: Readings, found: Anchored, lost: dict[str, Floats]) -> Iterator[_Entry]:
    for cause, lost_kw in lost.items():
        rows = np.flatnonzero((np.abs(lost_kw) > _LEAST).any(axis=1))
        if cause == "curtailment" and len(rows):
            for kind, share in _limit_kinds(given, lost_kw).items():
                kw = lost_kw[rows] * share[rows]
                yield _Entry(rows, kw, kw, {"cause": cause, "limit_kind": kind})
        elif cause in MENDABLE and len(rows):
            states = {name: state[rows] for name, state in found.states.items()}
            del states["curtailment"]
            gain = model.regainable(found.sound_kw[rows], states, cause)
            yield _Entry(rows, lost_kw[rows], gain, {"cause": cause}, is_repair=True)
        else:
            yield _Entry(rows, lost_kw[rows], None, {"cause": cause})


def _limit_kinds(given: Readings, lost_kw: Floats) -> dict[str, Floats]:
    """Each limit's share. A set-point takes only what lies between it and the export limit."""
    made, lost = given.plant_sum(given.power_kw), given.plant_sum(lost_kw)
    is_ordered = given.mode == Mode.SETPOINT
    above = divide(made + lost - given.export_limit_kw, lost, 0).clip(0, 1)
    above[~is_ordered & (made >= AT_EXPORT_LIMIT * given.export_limit_kw)] = 1
    above[given.mode == Mode.EXPORT_LIMIT] = 1
    rest = 1 - above
    return {"export_limit": above, "setpoint": rest * is_ordered, "inferred": rest * ~is_ordered}


def _distance(claims: pd.DataFrame, like: Floats) -> Floats:
    """How many intervals each one of the day lies from each claim."""
    slot, (first, last) = np.arange(like.shape[1]), claims[["first", "last"]].to_numpy(float).T
    return np.maximum(np.maximum(first[:, None] - slot, slot - last[:, None]), 0)


def _claimed(entry: _Entry, claims: pd.DataFrame) -> Iterator[_Entry]:
    """Each interval's loss goes to the claims that cover it, else to the nearest of its day."""
    rows, lost, gain, labels, _ = entry
    own = claims[(claims["pool"] == labels["cause"]) & claims["row"].isin(rows)]
    if len(own) and gain is not None and labels.get("limit_kind") != "export_limit":
        at, distance = np.searchsorted(rows, own["row"]), _distance(own, lost)
        weight = own[["part"]].to_numpy(float) * (distance == over_label(distance, at, np.minimum))
        share = weight / over_label(weight, at)
        named = {name: own[name].array for name in ("cause", "order_id", "event_id")}
        # A stop that its event calls curtailment has no logged level.
        kinds = own["cause"].map({"curtailment": labels.get("limit_kind", "inferred")})
        named["limit_kind"] = kinds.astype("str").array
        named["fault"] = pd.factorize(own["order_id"].fillna(own["event_id"]))[0]
        yield _Entry(rows[at], lost[at] * share, gain[at] * share, labels | named, entry.is_repair)
        rest = np.delete(np.arange(len(rows)), at)
        rows, lost, gain = rows[rest], lost[rest], gain[rest]
    yield _Entry(rows, lost, gain, labels, entry.is_repair)


def _hourly_losses(
    entry: _Entry, given: Readings, terms: Terms, room_kw: Floats, worth: Floats
) -> pd.DataFrame:
    rows, lost, gain, labels, _ = entry
    is_lost, price = np.abs(lost) > _LEAST, worth[rows]
    powers = {"lost_kwh": lost, "revenue_lost": lost * price}
    if gain is not None:
        has_load = terms.unmet_kw is not None and (terms.unmet_kw[rows] > 0).any()
        if entry.is_repair and (has_load or np.isfinite(room_kw[rows]).any()):
            # The devices that one repair would mend share the room under the plant's limit.
            fault = np.asarray(labels.get("fault", 0)) * len(given.day) + given.day[rows]
            gain = gain * np.minimum(divide(room_kw[rows], over_label(gain, fault), 0), 1)
            price = terms.worth(over_label(gain, fault), rows)
        powers |= {"regainable_kwh": gain, "regainable_revenue": gain * price}
        powers |= {
            "contracted_kwh": lost * terms.is_contracted[rows],
            "minutes": np.where(is_lost, 60.0, 0),
        }
    place, hour, firsts = _hours(terms.hour[rows], is_lost)
    sums = {name: np.add.reduceat(kw[is_lost], firsts) * given.hours for name, kw in powers.items()}
    named = {name: one if isinstance(one, str) else one[place] for name, one in labels.items()}
    return pd.DataFrame({"row": rows[place], "hour": hour, **named, **sums})


def _balance(
    powers: dict[str, Floats], has_power: Flags, given: Readings, terms: Terms
) -> pd.DataFrame:
    place, hour, firsts = _hours(terms.hour, has_power)

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values[has_power], firsts)

    means = {"poa_w_m2": terms.poa_w_m2, "price_per_kwh": terms.price}
    return pd.DataFrame(
        {"row": place, "hour": hour}
        | {name: total(kw) * given.hours for name, kw in powers.items()}
        | {name: divide(total(known(x, 0)), total(1.0 * ~np.isnan(x))) for name, x in means.items()}
        | {"limit_kw": np.fmin.reduceat(terms.limit_kw[has_power], firsts)}
    )


def _hours(hour: Ints, is_counted: Flags) -> tuple[Ints, Ints, Ints]:
    """The row and the hour of each run of counted intervals, and its first among all of them."""
    place, hour = np.nonzero(is_counted)[0], hour[is_counted]
    firsts = np.flatnonzero(np.diff(place, prepend=-1) | np.diff(hour, prepend=0))
    return place[firsts], hour[firsts], firsts
