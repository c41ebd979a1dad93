"""Which plants are each other's neighbours, and which could be."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dagster_project.errors import listed
from dagster_project.settings.plant_folder import Plant

# Plants within this distance have much the same weather, day by day.
NEAR_KM = 30.0
_EARTH_KM, _MIN_PLANTS = 6371.0, 3


def peer_groups(plants: Sequence[Plant]) -> dict[str, list[Plant]]:
    groups = defaultdict(list)
    for plant in plants:
        if plant.settings.peer_group:
            groups[plant.settings.peer_group].append(plant)
    return groups


def neighbour_ids(plants: Sequence[Plant]) -> dict[str, list[str]]:
    """For each plant, the others of its group."""
    groups = peer_groups(plants)
    return {
        plant.id: [
            one.id for one in groups.get(plant.settings.peer_group or "", ()) if one.id != plant.id
        ]
        for plant in plants
    }


def split_groups(plants: Sequence[Plant]) -> dict[str, str]:
    """A sentence for each group whose plants are in several stores, by its name."""
    return {
        name: f'The peer group "{name}" is spread over the stores {listed(stores)}. Only the '
        "plants of one store are compared. Give them all the same store in plant.yaml."
        for name, members in peer_groups(plants).items()
        if len(stores := sorted({one.settings.store for one in members})) > 1
    }


def near_groups(positions: Sequence[tuple[float, float]]) -> list[list[int]]:
    """The places in the list of each three or more positions that are all near each other."""
    # Imported here, since reading settings must not wait for them.
    from sklearn.cluster import AgglomerativeClustering
    from sklearn.metrics.pairwise import haversine_distances

    if len(positions) < _MIN_PLANTS:
        return []
    search = AgglomerativeClustering(
        None, metric="precomputed", linkage="complete", distance_threshold=NEAR_KM
    )
    labels = search.fit_predict(_EARTH_KM * haversine_distances(np.radians(positions)))
    groups = (np.flatnonzero(labels == one).tolist() for one in np.unique(labels))
    return sorted(one for one in groups if len(one) >= _MIN_PLANTS)


def suggested_groups(plants: Sequence[Plant]) -> list[str]:
    """A sentence for each group that the plants without one could form."""
    free = [
        one
        for one in plants
        if not one.settings.peer_group and one.settings.signals & {"ac_power", "energy_counter"}
    ]
    return [
        f"{listed((free[at].id for at in group), 50)} lie within {NEAR_KM:g} km of each other. "
        "Give them the same peer_group, and each is held against the others."
        for group in near_groups([(one.settings.latitude, one.settings.longitude) for one in free])
    ]
