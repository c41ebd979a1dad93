"""Drafting fleet.yaml. One site is cut out of the exports, and drafted as any plant is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dagster_project.drafting.draft import Draft, draft_plant, read_tables
from dagster_project.drafting.layout import FileLayout
from dagster_project.drafting.sources import alternatives
from dagster_project.drafting.vendors import Vendor
from dagster_project.drafting.writing import flow
from dagster_project.names import name_key
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.site_sources import PLACEHOLDER
from dagster_project.reading.text_columns import distinct, has_text
from dagster_project.settings.peer_groups import NEAR_KM, near_groups
from dagster_project.settings.sites import Site
from dagster_project.settings.sources import Provider

_OPENING = """\
# Drafted by `sunledger fleet`. These settings hold for every row of sites.csv, and any key of
# plant.yaml may stand here. Check each line marked "guess", then run `sunledger check`."""
# Stands for the site in a heading, where a word could be taken for a signal's.
_WORDLESS = "{~}"


@dataclass
class _Cutter:
    """Cuts the same site out of each table: the one that has most values in the first."""

    sites: Sequence[Site]
    chosen: Site | None = None
    site_columns: list[str] = field(default_factory=list)

    def __call__(self, layouts: list[FileLayout]) -> list[FileLayout]:
        return [cut for one in layouts if (cut := self._rows(one) or self._columns(one))]

    def _choose(self, counts: dict[Site, int]) -> Site | None:
        self.chosen = self.chosen or max(counts, key=counts.__getitem__, default=None)
        return self.chosen if self.chosen in counts else None

    def _rows(self, layout: FileLayout) -> FileLayout | None:
        by_key = {name_key(one.exported_as): one for one in self.sites}
        for at, column in layout.columns.items():
            texts, places = distinct(column)
            keys = (name_key(tidy_text(text)) for text in texts if at not in layout.time)
            named = {number: by_key[key] for number, key in enumerate(keys) if key in by_key}
            # An id such as 7 may by chance be a reading too.
            is_few = len(named) < sum(map(bool, texts)) / 2
            if is_few and all(texts[number].isdigit() for number in named):
                continue
            rows = {site: places == number for number, site in named.items()}
            if site := self._choose({site: int(own.sum()) for site, own in rows.items()}):
                self.site_columns.append(layout.column_name(at))
                return _without(layout.with_rows(rows[site]), at)
        return None

    def _columns(self, layout: FileLayout) -> FileLayout | None:
        headings: dict[Site, dict[int, str]] = {}
        # "Mill East" is not a column of "Mill".
        longest = sorted(self.sites, key=lambda one: -len(one.exported_as))
        for at in set(layout.columns) - set(layout.time):
            for site in longest:
                pattern = rf"(?i)(?<![^\W_]){re.escape(site.exported_as)}(?![^\W_])"
                name, count = re.subn(pattern, _WORDLESS, layout.names[at], count=1)
                if count:
                    headings.setdefault(site, {})[at] = name
                    break
        counts = {
            site: int(has_text(layout.columns[min(own)]).sum()) for site, own in headings.items()
        }
        if not (chosen := self._choose(counts)):
            return None
        own = headings[chosen]
        return replace(
            layout,
            names=[own.get(at, name) for at, name in enumerate(layout.names)],
            columns={at: one for at, one in layout.columns.items() if at in (*own, *layout.time)},
            units={},
        )


def _without(layout: FileLayout, place: int) -> FileLayout:
    columns = {at: one for at, one in layout.columns.items() if at != place}
    if layout.tag == place:
        return replace(layout, columns=columns, tag=None, value=None)
    device = None if layout.device == place else layout.device
    return replace(layout, columns=columns, device=device)


def draft_fleet(
    name: str,
    sites: Sequence[Site],
    exports: list[Path],
    providers: Sequence[Provider],
    facts: dict[str, Any],
    vendors: list[Vendor],
) -> Draft:
    """Its text is empty if no export has a site. `facts` are the command's options."""
    cutter = _Cutter(sites)
    tables, failures = read_tables(exports, vendors, facts.get("encoding"), cutter)
    own = cutter.chosen.model_dump(exclude_none=True) if cutter.chosen else {}
    names = [one.name for one in exports if one.name not in failures]
    draft = draft_plant(tables, names, facts | own)
    draft.failures |= failures
    if not draft.text:
        return draft
    lines = [_OPENING, *(f"timezone: {zone}" for zone in [facts.get("timezone")] if zone)]
    if near_groups([(one.latitude, one.longitude) for one in sites]) == [list(range(len(sites)))]:
        lines.append(f"peer_group: {flow(name)}  # all sites lie within {NEAR_KM:g} km")
    lines.append("sources:")
    for text in draft.source_texts:
        lines.append(text.replace(_WORDLESS, PLACEHOLDER))
        if _WORDLESS not in text:
            lines.append(f"    site_column: {flow(alternatives(cutter.site_columns))}")
    lines += [f"  - {{name: {one}, files: weather/{one}/*, provider: {one}}}" for one in providers]
    draft.text = "\n".join(lines) + "\n"
    return draft
