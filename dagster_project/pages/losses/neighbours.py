"""The plants of each peer group, ranked against their neighbours."""

from dagster_project.errors import listed
from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Table
from dagster_project.pages.view import View
from dagster_project.wording import counted

_RANKING = """
    select plant_id, 100 * sum(energy_kwh) / nullif(sum(neighbour_kwh), 0) as "Of its usual, %",
        any_value(since) as "Lags since", any_value(lost_kwh) as "Lost since, kWh",
        any_value(cost) as "Cost since", any_value(currency) as "Currency",
        sum(neighbour_kwh - energy_kwh) as "Short, kWh",
        sum(energy_kwh) / any_value(dc_capacity_kw) / count(local_date) as "kWh per kW a day",
        count(local_date) as "Days compared", plants.peer_group as "Group"
    from plants left join (
        from neighbour_daily where local_date between $first and $last
    ) using (plant_id)
    left join (
        select plant_id, min(opened_on) as since, sum(energy_lost_kwh) as lost_kwh,
            if(sum(unpriced_kwh) > 0, null, sum(revenue_lost)) as cost
        from work_orders
        where cause not in ('bad_sensor', 'wash_due', 'battery_idle') and opened_on <= $last
            and (is_open or closed_on > $last)
        group by plant_id
    ) using (plant_id)
    where plant_id in $plants and plants.peer_group is not null
    group by all order by 2, plant_id
"""
_MAX_BARS = 15


def page(view: View) -> Blocks:
    rows = view.rows(_RANKING)
    if rows.empty:
        yield Note(
            "Needs three or more plants with the same peer_group in plant.yaml. `sunledger check` "
            "suggests groups from the plants' positions."
        )
        return
    names = rows["plant_id"].map({one.id: one.name for one in view.plants})
    is_compared = rows["Of its usual, %"].notna()
    if not is_compared.all():
        text = f"Not compared in this period: {listed(names[~is_compared])}. See Data quality."
        yield Note(text, is_warning=True)
    caption = (
        "Lowest first. Each plant's output is held against what it usually makes beside its "
        "neighbours, so its size and orientation do not count. A plant that has always been weak "
        "shows only in its kWh per kW. A plant lags since the first day of its open faults."
    )
    table = rows.assign(plant_id=names).rename(columns={"plant_id": "Plant"})
    if table["Cost since"].isna().all():
        table = table.drop(columns=["Cost since", "Currency"])
    links = [view.controls.link("losses", plant=one) for one in rows["plant_id"]]
    yield Table("Plants against their neighbours", table, caption, links)
    if len(lowest := table[is_compared].head(_MAX_BARS)):
        change = lowest.set_index("Plant")["Of its usual, %"] - 100
        colours = [charts.RED if one < 0 else charts.GREEN for one in change]
        figure = charts.bars_across("Against its usual, %", 110 + 24 * len(lowest), change, colours)
        figure.update_traces(hovertemplate="%{y}: %{x:+.1f}%<extra></extra>")
        figure.update_yaxes(type="category", autorange="reversed")
        yield Chart(f"The lowest {counted(len(lowest), 'plant')}", figure)
