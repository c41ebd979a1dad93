"""From a table of sites to the first alert, with files from a server and marts to a database."""

import duckdb
import pandas as pd
import psycopg
import pytest

from tests.receivers import webhook
from tests.servers import PASSWORD, USER, free_port, ftp_server, postgres_server
from tests.workspaces import rows, sunledger_here, sunny

pytestmark = pytest.mark.system
COUNT = 50


def test_fifty_roofs(workspace, tmp_path, monkeypatch):
    ids, port = [f"roof_{number}" for number in range(COUNT)], free_port()
    sites = pd.DataFrame({"id": ids, "latitude": 40, "longitude": 0, "dc_capacity_kw": 100})
    sites.assign(tilt_deg=0, tariff_per_kwh=0.1).to_csv(tmp_path / "sites.csv", index=False)
    power = sunny(days=40, interval="1h")["ac_power"].rename_axis("time")
    export = pd.DataFrame({name: power * (1 + at / 500) for at, name in enumerate(ids)})
    export.loc["2024-07-08":, "roof_7"] *= 0.75
    export[:"2024-06-30"].to_csv(tmp_path / "june.csv")
    (tmp_path / "server").mkdir()
    export["2024-07-01":].to_csv(tmp_path / "server/july.csv")
    given = tmp_path / "sites.csv", tmp_path / "june.csv", "--timezone", "UTC"
    made = sunledger_here("fleet", "town", *given, "-w", workspace.root)
    assert made.returncode == 0, made.stderr

    with webhook() as hook, postgres_server() as url:
        for name, value in {"U": USER, "P": PASSWORD, "HOOK": hook.url, "BI": url}.items():
            monkeypatch.setenv(name, value)
        with (workspace.fleets / "town/fleet.yaml").open("a") as shared:
            shared.write(
                f"    remote: {{url: 'ftp://127.0.0.1:{port}/', user_env: U, password_env: P}}\n"
                "alerts: {url_env: HOOK}\nquality: {stale_after_days: 0}\n"
            )
        workspace.delivery.write_text("postgres: {url_env: BI, marts: [work_orders, plant_daily]}")
        with ftp_server(tmp_path / "server", port):
            first = sunledger_here("run", "-w", workspace.root)
        assert first.returncode == 0, first.stderr
        [message] = hook.messages
        assert "roof_7" in message["title"] and "25% below its neighbours" in message["message"]
        with psycopg.connect(url) as server:
            total = server.execute("select sum(energy_kwh) from sunledger.plant_daily").fetchone()
        assert total[0] == pytest.approx(export.to_numpy().sum(), rel=1e-4)

        # The server is down: fifty plants, one alert, and the run goes on.
        second = sunledger_here("run", "-w", workspace.root)
        assert second.returncode == 0 and "could not be fetched" in second.stdout
        assert len(hook.messages) == 2 and "could not be fetched" in hook.messages[1]["message"]

    assert rows(workspace, "select count(*) from source_files") == [(2 * COUNT,)]
    with duckdb.connect(workspace.store_file("main"), read_only=True) as store:
        assert store.sql("select count(*) from raw.originals where piece = 0").fetchall() == [(2,)]
    files = (path for path in workspace.root.rglob("*") if path.is_file())
    assert not [path for path in files if PASSWORD.encode() in path.read_bytes()]
