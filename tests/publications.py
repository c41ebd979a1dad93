"""Edited copies of a published warehouse, which spare a run of the pipeline."""

import shutil

import duckdb

# HTML, Markdown, TeX, a Plotly template and a spreadsheet's formula, in one name.
MARKUP = "=<b>x</b> **y** $z$ %{x} :red[r] </script><img src=//127.0.0.1:9/i>"


def publish(source, workspace, *edits):
    """Put a copy of `source`'s warehouse in place as a run does, by renaming."""
    workspace.root.mkdir(exist_ok=True)
    # An earlier publication may have had another source.
    workspace.readings.unlink(missing_ok=True)
    workspace.readings.symlink_to(source.readings)
    draft = shutil.copyfile(source.warehouse, workspace.root / "draft.duckdb")
    with duckdb.connect(draft) as connection:
        connection.execute("use marts")
        for edit in edits:
            connection.execute(edit)
    draft.replace(workspace.warehouse)
    return workspace


def publish_markup(demo, workspace):
    """The demo with MARKUP as a plant's name, a currency, and the ids of two faulty devices."""
    renamed = [
        ("plants", "name", "Simulated field, Miami"),
        ("soiling_summary", "currency", "USD"),
        ("loss_ledger", "currency", "USD"),
        ("tracker_days", "device_id", "INV006"),
        *(
            (table, "device_id", "SB0038")
            for table in ("devices", "string_box_days", "work_orders")
        ),
    ]
    edits = (
        f"update {table} set {c} = '{MARKUP}' where {c} = '{old}'" for table, c, old in renamed
    )
    return publish(demo, workspace, *edits)


def publish_answerable(demo, workspace, *edits):
    """The demo with its plants' folders, in which answers are kept, and without their exports."""
    shutil.rmtree(workspace.plants, ignore_errors=True)
    shutil.copytree(demo.plants, workspace.plants, ignore=shutil.ignore_patterns("inbox"))
    return publish(demo, workspace, *edits)
