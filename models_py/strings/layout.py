"""Which boxes are compared with which."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.cluster.vq import ClusterError, kmeans2

from models_py.arrays import Flags, Floats, Ints
from models_py.strings.groups import Groups
from models_py.strings.options import StringOptions

_METRES_PER_DEGREE = 111_195.0
_NAMES = ["parent_id", "station_id", "region"]
_NUMBERS = ["string_count", "latitude", "longitude"]


@dataclass(frozen=True, eq=False)
class Layout:
    """A plant's boxes, in the order of the columns of its currents. Build it with `from_frame`."""

    options: StringOptions
    device_ids: pd.Index
    string_count: Floats
    is_listed: Flags
    inverters: Groups
    regions: Groups
    finest_regions: Groups
    # For the neighbour method, from the nearest boxes to the whole region or plant.
    circles: tuple[Groups, ...]
    # Distinct positions from which regions are drawn.
    place_count: int

    @classmethod
    def from_frame(cls, boxes: pd.DataFrame, options: StringOptions | None = None) -> Self:
        """Group boxes into regions.

        `boxes` has `device_id` and any of `parent_id` (the inverter), `station_id`,
        `string_count`, `latitude`, `longitude`, `region` and `is_listed` (in devices.csv).
        Without `is_listed`, a box of which nothing is known counts as not listed.
        """
        options = options or StringOptions()
        boxes = boxes.reset_index(drop=True)
        ids = pd.Index(boxes["device_id"], dtype="str")
        if ids.has_duplicates:
            raise ValueError(f"box {ids[ids.duplicated()][0]!r} is given twice")
        names = boxes.reindex(columns=_NAMES).astype("str")
        numbers = boxes.reindex(columns=_NUMBERS).astype("Float64").astype(float)
        is_known = names.notna().any(axis=1) | numbers.notna().any(axis=1)
        is_listed = boxes.get("is_listed", is_known).fillna(False).to_numpy(dtype=bool)
        string_count = numbers["string_count"].where((numbers["string_count"] > 0) & is_listed)

        is_placed = numbers[["latitude", "longitude"]].notna().all(axis=1)
        places = numbers[is_placed & names["region"].isna() & is_listed]
        areas = _areas(places, options.region_count, options.seed)
        block = names["station_id"].fillna(names["parent_id"])
        region = names["region"].fillna(areas).fillna(block).fillna("plant").where(is_listed)
        # Dull days split a region by station or inverter, if every part is large enough.
        finest = (region + "/" + block).fillna(region)
        sizes = string_count.groupby(finest).transform("count")
        is_split = sizes.groupby(region).transform("min") >= options.min_region_boxes
        is_split &= finest.groupby(region).transform("nunique") > 1
        return cls(
            options=options,
            device_ids=ids,
            string_count=string_count.to_numpy(),
            is_listed=is_listed,
            inverters=Groups(names["parent_id"]),
            regions=Groups(region),
            finest_regions=Groups(finest.where(is_split, region)),
            circles=_circles(names[is_listed], numbers[is_placed & is_listed], len(ids), options),
            place_count=len(places.drop_duplicates(["latitude", "longitude"])),
        )

    @property
    def group_names(self) -> pd.Index:
        """The names of the groups of every grouping, to which `Levels.group` points."""
        others = [groups.names for groups in (self.finest_regions, *self.circles)]
        return self.regions.names.append(others)

    def neighbourhoods(self) -> Iterator[tuple[Groups, int]]:
        """Each circle, with the place of its first name in `group_names`."""
        first = len(self.regions.names) + len(self.finest_regions.names)
        for groups in self.circles:
            yield groups, first
            first += len(groups.names)


def _circles(
    names: pd.DataFrame, places: pd.DataFrame, size: int, options: StringOptions
) -> tuple[Groups, ...]:
    """Inverters, stations, areas and the whole plant, none of which crosses a given region.

    Boxes of one inverter share its clouds, its voltage and its clipping, so they come first.
    """
    blocks = [names["parent_id"], names["station_id"]]
    fellows = names.groupby(["region", "parent_id"], dropna=False)["parent_id"].transform("count")
    # Drawing many areas takes time, and a plant whose inverters all have enough boxes needs few.
    needs_areas = (fellows < options.min_region_boxes).any()
    count = max(options.region_count, needs_areas * len(places) // options.area_boxes)
    blocks.append(_areas(places, count, options.seed, restarts=3).reindex(names.index))
    within = (names["region"] + "/").fillna("")
    circles = [*(within + block for block in blocks), names["region"].fillna("plant")]
    return tuple(Groups(circle.reindex(range(size))) for circle in circles)


def _areas(places: pd.DataFrame, count: int, seed: int, restarts: int = 30) -> pd.Series:
    if places.empty:
        return pd.Series(dtype="str")
    latitude, longitude = places["latitude"].to_numpy(), places["longitude"].to_numpy()
    east = ((longitude - longitude.min() + 180) % 360 - 180) * np.cos(np.radians(latitude.min()))
    metres = np.column_stack([east, latitude - latitude.min()]) * _METRES_PER_DEGREE
    labels = kmeans_positions(metres, count, seed=seed, restarts=restarts)
    return pd.Series([f"area {label + 1}" for label in labels], index=places.index, dtype="str")


def kmeans_positions(points: Floats, groups: int, *, seed: int = 0, restarts: int = 30) -> Ints:
    """Labels from 0 for points in metres: the best of several k-means++ runs.

    The order of the points does not matter. Equal points share a label, so there may be fewer
    groups than asked for. `points` has a row for each, `groups` is k, and `restarts` the number of
    runs. `seed` fixes the random numbers.
    """
    places, place, copies = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    if len(places) <= groups:
        return place.astype(np.int64)
    ordered, random = np.repeat(places, copies, axis=0), np.random.default_rng(seed)
    least, best = np.inf, np.zeros(len(ordered), dtype=np.int64)
    for _ in range(restarts):
        # A run that empties a group is simply not the best.
        with suppress(ClusterError):
            centres, labels = kmeans2(ordered, groups, 30, minit="++", missing="raise", rng=random)
            inertia = ((ordered - centres[labels]) ** 2).sum()
            if inertia < least:
                least, best = inertia, labels.astype(np.int64)
    return best[np.cumsum(copies) - 1][place]
