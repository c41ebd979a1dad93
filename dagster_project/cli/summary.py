"""The short summary at the end of a run."""

from dagster_project.cli.console import say, show_table
from dagster_project.orders.published import published_orders
from dagster_project.orders.restatements import restatements
from dagster_project.orders.visits import visit_lines
from dagster_project.run import RunResult
from dagster_project.store.connection import column
from dagster_project.store.warehouse import SHOWN_PATH, open_warehouse
from dagster_project.workspace import Workspace

_MAX_LINES = 12
_MAX_ORDERS = 5

_PLANTS = """
    select
        plant_id,
        format('{:,}', (
            select count(*) from source_files f where f.plant_id = p.plant_id and status = 'loaded'
        )),
        format('{:,}', count(local_date)),
        coalesce(max(local_date)::varchar, ''),
        coalesce(format('{:,.0f}', sum(energy_kwh)), ''),
        coalesce(format('{:.1f}', median(pr_pct)), '')
    from plants p left join plant_daily using (plant_id)
    where list_contains(?, plant_id)
    group by plant_id
    order by plant_id
"""
# What the work orders below them do not tell.
_FINDINGS = """
    with causes as (
        select plant_id, cause, 100 * sum(energy_lost_kwh) / any_value(expected_kwh) as lost_pct
        from loss_ledger join (
            select plant_id, sum(expected_kwh) as expected_kwh from energy_balance group by all
        ) using (plant_id)
        where expected_kwh > 0
        group by plant_id, cause
    )
    select format('{}: {}', plant_id, line) from (
        select plant_id, 0 as place, format(
            '{:.1f}% of the expected energy was lost{}',
            sum(lost_pct),
            coalesce(', most to ' || array_to_string(list(
                format('{} ({:.1f}%)', replace(cause, 'unexplained', 'no known cause'), lost_pct)
                order by lost_pct desc
            ) filter (lost_pct >= 0.1)[:3], ', '), '')
        ) as line
        from causes group by plant_id having sum(lost_pct) >= 0.1
        union all
        select plant_id, 1, format(
            'output changes by {:+.2f}% a year with age (likely from {:+.2f} to {:+.2f}%)',
            rate_pct_per_year, rate_low_pct_per_year, rate_high_pct_per_year
        )
        from degradation where device_id = 'plant' and status = 'fitted'
        union all
        select plant_id, 2, format(
            'tracker availability {:.1f}%, with {:.0f}% of days undecided',
            availability_pct, undecided_pct
        )
        from tracker_reliability
        where device_id = 'plant' and state = 'operating' and method = 'mle'
            and availability_pct is not null
        union all
        select plant_id, 3, format(
            'dirt takes {:.2f}% a day and has cost {:.1f}%; {}',
            soiling_rate_pct_per_day,
            soiling_loss_pct,
            case
                when next_wash_date is not null then format('wash on {} if dry', next_wash_date)
                when advice = 'wash' then format('wash after {} dry days', best_interval_days)
                when advice = 'do_not_wash' then 'washing does not pay'
                else 'advice needs prices'
            end
        )
        from soiling_summary where status = 'fitted'
        union all
        select distinct plant_id, 4, format(
            'loss of load under {:g}% in the target hours {}',
            100 * target_lolp,
            if(sizing_status = 'ok', format('takes {} panels', fewest_panels), 'is out of reach')
        )
        from adequacy_summary where sizing_status in ('ok', 'out_of_reach')
    )
    where list_contains(?, plant_id)
    order by plant_id, place
"""
_WARNINGS = """
    select line from (
        select plant_id, format('{}: {}', plant_id, message) as line, gravity_rank as place
        from data_warnings
        union all
        select plant_id, format('{}: {}', plant_id, message), null from analysis_status
        where analysis = 'missing_strings' and status = 'ok' and message is not null
    )
    where list_contains(?, plant_id)
    order by place, line
"""
# The newest first, since they are the ones that changed.
_FILE_NOTES = f"""
    select format('{{}}: {{}}', {SHOWN_PATH}, message) from source_files
    where status in ('loaded', 'pending') and message is not null and list_contains(?, plant_id)
    order by contains(message, 'Not in this file') desc, plant_id, path desc
"""
# A fault whose cost is unknown goes by its energy, after those of its priority with a price.
_ORDERS = """
    select plant_id, device_id, replace(cause, '_', ' '), priority, opened_on::varchar,
        coalesce(format('{:,.0f}', energy_lost_kwh_per_day), ''),
        coalesce(format('{:,.2f} {}', revenue_lost_per_day, coalesce(currency, '')), '')
    from work_orders
    where status in ('open', 'acknowledged') and priority <> 'watch' and list_contains(?, plant_id)
    order by priority = 'urgent' desc, nullif(revenue_lost_per_day, 0) desc,
        energy_lost_kwh_per_day desc, order_id
"""


def print_summary(workspace: Workspace, result: RunResult) -> None:
    plant_ids = result.plant_ids
    with open_warehouse(workspace) as connection:
        names = ["plant", "files", "days", "last day", "energy kWh", "median PR %"]
        rows = connection.execute(_PLANTS, [plant_ids]).fetchall()
        show_table(names, rows, [False, True, True, False, True, True])
        notes = list(dict.fromkeys(column(connection, _FILE_NOTES, plant_ids)))
        restated = restatements(connection, plant_ids)
        for title, lines, where in (
            ("Closed months", [f"{one.plant_id}: {one.text}" for one in restated], "restatements"),
            ("Servers that failed", result.unfetched, "fetched/"),
            ("Peer groups", result.split_groups, "`sunledger check`"),
            ("Stale", result.stale, "plant_daily"),
            ("Stored history that is left out", result.left_out, "source_files"),
            ("Files that were not read", result.unmatched, "`sunledger check`"),
            ("Tests of your own that warn", result.test_warnings, "`dbt/tests`"),
            ("Notes on files", notes, "source_files"),
        ):
            _section(title, lines, where, "bold yellow")
        _section("Findings", column(connection, _FINDINGS, plant_ids), "marts")
        _section("Warnings", column(connection, _WARNINGS, plant_ids), "data_warnings")
        if orders := connection.execute(_ORDERS, [plant_ids]).fetchall():
            shown = orders[:_MAX_ORDERS]
            say(f"\nCostliest open work orders ({len(shown)} of {len(orders)})", "bold")
            names = ["plant", "device", "fault", "priority", "since", "kWh a day", "cost a day"]
            show_table(names, shown, [name.endswith("a day") for name in names])
        visits = visit_lines(published_orders(connection, plant_ids))
        _section("Visits", visits, "`sunledger orders`")
    failed = "Failed, while the rest was published"
    _section(failed, result.failures, "source_files", "bold red", stderr=True)
    say(f"\n{'Nothing new for' if result.was_up_to_date else 'Published'} {workspace.warehouse}")


def _section(
    title: str, lines: list[str], where: str, style: str = "bold", *, stderr: bool = False
) -> None:
    if lines:
        more = len(lines) - _MAX_LINES
        shown = lines[:_MAX_LINES] + [f"... and {more} more, in {where}."] * (more > 0)
        say(f"\n{title}", style, stderr=stderr)
        say("\n".join(f"  {line}" for line in shown), stderr=stderr)
