"""Simulated plants as the frames that `models_py.trackers.loss` takes, with their true losses."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.physics.sun import DAYLIGHT_ZENITH_DEG, sun_table
from models_py.simulate import Scenario, Simulation, simulate
from models_py.trackers import Ratings, classify_days, loss
from models_py.trackers.loss.daily import daily_losses
from models_py.trackers.loss.shares import Shares, best_shares, shares_from_log, shares_from_states
from models_py.trackers.loss.table import fault_losses, tracking_yield


@dataclass(frozen=True)
class Case:
    """`truth` is by `day_id`, and adds `lost_kwh` and `loss_pct` to the simulator's days."""

    plant: Simulation
    weather: pd.DataFrame
    truth: pd.DataFrame

    @classmethod
    def of(cls, scenario: Scenario) -> "Case":
        plant = simulate(scenario)
        starts, interval_s = plant.weather.index, 60 * scenario.interval_min
        sun = sun_table(scenario.location, starts + pd.Timedelta(seconds=interval_s / 2))
        weather = plant.weather.join(sun.set_axis(starts)).assign(
            day_id=day_ids(starts.tz_convert(scenario.zone).date),
            start_s=starts.as_unit("s").asi8,
            interval_s=interval_s,
            grid_id=0,
        )
        lost = plant.truth.losses.query("cause == 'trackers'")["energy_lost_kwh"].to_numpy()
        truth = plant.truth.days.set_index(day_ids(plant.truth.days["local_date"]))
        truth = truth.assign(lost_kwh=lost, loss_pct=100 * lost / truth["expected_kwh"])
        return cls(plant, weather.reset_index(drop=True), truth)

    def readings(self, *device_ids: str) -> pd.DataFrame:
        """The tilted sensors, by default all of them."""
        return pd.concat(
            self.weather[["day_id", "start_s", "interval_s"]].assign(
                device_id=device_id, value=self.plant.poa[device_id].to_numpy(), is_filled=False
            )
            for device_id in device_ids or self.plant.poa
        )

    def skies(self, *signals: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        """`day_skies` of a plant that measures only these of ghi, dhi, dni and poa."""
        mount = self.plant.scenario.mount
        weather = self.measuring(*signals)
        if "poa" in signals:
            weather["reference"] = loss.reference_irradiance(weather, self.readings(), mount).poa
        return loss.day_skies(weather, mount)

    def measuring(self, *signals: str) -> pd.DataFrame:
        return self.weather.assign(**dict.fromkeys({"ghi", "dhi", "dni"} - set(signals), np.nan))

    def outage_log(self) -> Shares:
        """The true shares, as a perfect tracker_outages.csv would give them."""
        rating = self.plant.devices.set_index("device_id")["dc_capacity_kw"]
        days = self.plant.truth.tracker_days
        share = days["device_id"].map(rating) * days["is_stuck"] / self.plant.dc_capacity_kw
        rows = {
            "day_id": day_ids(days["local_date"]),
            "stuck_pct": 100 * share,
            "angle_deg": days["stuck_angle_deg"].fillna(0),
        }
        return shares_from_log(pd.DataFrame(rows))

    def detected(self, *signals: str) -> Shares:
        """The shares that the plant's meter and these signals give away."""
        plant, scenario = self.plant, self.plant.scenario
        samples = self.measuring(*signals).assign(
            power_kw=plant.plant["ac_power"].to_numpy(),
            local_date=plant.weather.index.tz_convert(scenario.zone).date,
        )
        states = classify_days(
            samples[samples["zenith"] <= DAYLIGHT_ZENITH_DEG],
            scenario.mount,
            Ratings(plant.dc_capacity_kw, plant.ac_capacity_kw),
            interval_s=60 * scenario.interval_min,
        )
        return shares_from_states(
            states.assign(device_id="plant", weight=1.0, day_id=day_ids(states["local_date"]))
        )

    def daily(self, shares: Shares, *signals: str) -> pd.DataFrame:
        """The daily losses from these shares and signals."""
        mount, (samples, _) = self.plant.scenario.mount, self.skies(*signals)
        yields = pd.Series(tracking_yield(samples, mount, loss.LossOptions()))
        days = self.truth[["is_curtailed", "energy_kwh"]].assign(
            metered_share=1.0, tracking_yield=yields.groupby(samples["day_id"]).sum()
        )
        losses = fault_losses(samples, shares.faults, mount)
        return daily_losses(days, best_shares(detected=shares), losses)

    def relative_error(self, daily: pd.DataFrame) -> float:
        """The summed absolute error of the daily percentages, over the summed true ones."""
        true = self.truth["loss_pct"]
        return float((daily["loss_pct"].fillna(0) - true).abs().sum() / true.abs().sum())


def day_ids(dates: object) -> np.ndarray:
    return pd.to_datetime(dates).to_numpy().astype("datetime64[D]").astype("int64")
