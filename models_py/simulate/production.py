"""From irradiance to current and power, for one block of steps."""

from dataclasses import dataclass

import numpy as np
import pvlib

from models_py.arrays import Flags, Floats, Ints, divide
from models_py.physics.irradiance import Sky, plane_irradiance, rear_irradiance
from models_py.physics.mounts import rotated_surface, surface, tracker_angle
from models_py.physics.temperature import module_temperature
from models_py.simulate import faults
from models_py.simulate.condition import TRACKING, Condition
from models_py.simulate.devices import Devices
from models_py.simulate.scenario import Scenario
from models_py.simulate.timeline import Timeline
from models_py.simulate.weather import Weather

# A cause's loss is what its removal would regain once the causes before it are gone.
CAUSES = (
    "curtailment",
    "outage",
    "snow",
    "derating",
    "clipping",
    "strings",
    "trackers",
    "capacity",
    "shading",
    "stow",
    "soiling",
    "degradation",
)


@dataclass(frozen=True)
class Output:
    """What really happened in a block: a row per step, and a column per device or cause."""

    poa: Floats
    temp_module: Floats
    box_current_a: Floats
    inverter_kw: Floats
    tracker_angle_deg: Floats
    lost_kw: Floats
    box_lost_kw: Floats
    missing_strings: Ints
    is_down: Flags
    stuck_by: Ints
    poa_rear: Floats
    tracker_setpoint_deg: Floats


class PlantModel:
    """The physics of a scenario."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.timeline = Timeline(scenario)
        self.devices = Devices(scenario)
        self.weather = Weather(scenario, self.timeline)
        rain = self.weather.station["rain"].to_numpy()
        self.condition = Condition(scenario, self.timeline, self.devices, rain)
        spread = scenario.variation.box_offset_pct / 100
        self._box_gain = scenario.random("offsets").normal(1, spread, len(self.devices.strings))

    def run(self, block: slice) -> Output:
        """Simulate the steps of `block`."""
        design, mount, devices = self.scenario.design, self.scenario.mount, self.devices
        station, laid_out = self.weather.station.iloc[block], self.condition.laid_out
        sky = Sky(*(station[name].to_numpy()[:, None] for name in Sky._fields))
        temp_air, wind = (station[name].to_numpy()[:, None] for name in ("temp_air", "wind_speed"))
        dni = self.weather.dni_at(block, devices.inverter_m)

        sun = sky.zenith[:, 0], sky.azimuth[:, 0]
        tilt, heading = (part[:, None] for part in surface(mount, *sun))
        is_stowed = np.zeros(wind.shape, dtype=bool)
        if design.stow_wind_m_s is not None and mount.type != "fixed":
            is_stowed = wind > design.stow_wind_m_s
        tilt = np.where(is_stowed, 0.0, tilt)
        albedo, stow_deg = self.condition.albedo[block, None], self.condition.stow_deg[block, None]
        tracking = on_course = self._poa(sky, dni, tilt, heading, albedo)
        if (is_sent := ~np.isnan(stow_deg)).any():
            sent = rotated_surface(mount, np.nan_to_num(stow_deg))
            tilt, heading = np.where(is_sent, sent, (tilt, heading))
            tracking = self._poa(sky, dni, tilt, heading, albedo)
        poa = self._poa(sky, dni, tilt, heading, albedo, on_cells=False)

        stuck_by = laid_out(faults.StuckTrackers, block)
        tracking_worth = self._worth(tracking, temp_air, wind)
        on_box, worth = self._per_box(tracking), self._per_box(tracking_worth)
        for number in np.unique(stuck_by[stuck_by != TRACKING]):
            is_held = (stuck_by == number).reshape(len(dni), len(devices.ac_kw), -1)
            rows = np.flatnonzero(is_held.any(axis=(1, 2)))
            part_sky = Sky(*(part[rows] for part in sky))
            held = self._poa(part_sky, dni[rows], *self._pose(number), albedo[rows])
            poa_change = held - tracking[rows]
            worth_change = self._worth(held, temp_air[rows], wind[rows]) - tracking_worth[rows]
            for inverter in np.flatnonzero(is_held[rows].any(axis=(0, 2))):
                share = is_held[rows, inverter] @ devices.tracker_cover(int(inverter))
                boxes = slice(inverter * devices.boxes_each, (inverter + 1) * devices.boxes_each)
                on_box[rows, boxes] += share * poa_change[:, [inverter]]
                worth[rows, boxes] += share * worth_change[:, [inverter]]

        noise = self.scenario.variation.power_noise_pct / 100
        wobble = self.scenario.random("power", block.start).normal(1, noise, dni.shape)
        day = self.timeline.day[block]
        new = wobble * (1 - design.dc_loss_pct / 100) / 1000
        aged = new * self.condition.ageing_ratio[day, None]
        soiled = aged * self.condition.soiling_ratio[day, None]
        shaded = soiled
        if (hidden := 1 - laid_out(faults.Shading, block)).any():
            beam = tracking - self._poa(sky, 0 * dni, tilt, heading, albedo)
            shaded = soiled * (1 - hidden * divide(beam, tracking, 0))
        left = shaded * laid_out(faults.LostCapacity, block)
        uncovered = laid_out(faults.Snow, block)
        missing = np.minimum(laid_out(faults.MissingStrings, block), devices.strings)
        whole_kw = devices.strings * self._box_gain * design.string_kw
        dead_dc = worth * (missing * (self._box_gain * design.string_kw))
        inverter_dead_dc = self._per_inverter(dead_dc)
        whole_dc = self._per_inverter(worth * whole_kw)
        tracking_dc = tracking_worth * self._per_inverter(whole_kw[None])

        live_dc = np.maximum(whole_dc - inverter_dead_dc, 0) * left
        unclipped, all_strings = self._inverted(live_dc), self._inverted(whole_dc * left)
        derated = np.minimum(unclipped, laid_out(faults.Derating, block) / 100 * devices.ac_kw)
        covered = np.minimum(self._inverted(live_dc * uncovered), derated)
        is_down = laid_out(faults.Outage, block)
        running = np.where(is_down, 0.0, covered)
        delivered = self._under_limit(running, self.condition.setpoint_kw[block])
        sound_dc = self._worth(on_course, temp_air, wind) * self._per_inverter(whole_kw[None])
        stages = (
            delivered,
            running,
            covered,
            derated,
            np.minimum(unclipped, devices.ac_kw),
            unclipped,
            all_strings,
            *(self._inverted(tracking_dc * part) for part in (left, shaded, soiled)),
            *(self._inverted(sound_dc * part) for part in (soiled, aged, new)),
        )

        # An inverter sheds power by raising its voltage, which lowers the current of every box.
        drawn = np.where(unclipped > 0, divide(delivered, unclipped), ~is_down * uncovered) * left
        dead_yield = divide(all_strings - unclipped, inverter_dead_dc, 0)
        live_a = (devices.strings - missing) * (self._box_gain * design.string_current_a)
        angles, ideal, rear = np.empty((len(dni), 0)), stow_deg, 0 * albedo
        if self.scenario.log_bifacial_station:
            rear = rear_irradiance(sky, tilt, heading, mount.gcr, albedo)
        if self.scenario.log_tracker_angles or self.scenario.log_tracker_setpoint:
            ideal = np.where(is_stowed, 0.0, tracker_angle(mount, *sun)[:, None])
            ideal = np.where(is_sent, stow_deg, ideal)
        if self.scenario.log_tracker_angles:
            held_at = np.array([*(fault.angle_deg for fault in self.condition.stuck_faults), 0.0])
            angles = np.where(stuck_by == TRACKING, ideal, held_at[stuck_by])
        return Output(
            poa=poa,
            temp_module=module_temperature(poa[:, :1], temp_air, wind)[:, 0],
            box_current_a=on_box * live_a * self._per_box(drawn),
            inverter_kw=delivered,
            tracker_angle_deg=angles,
            lost_kw=np.diff([stage.sum(axis=1) for stage in stages], axis=0).T,
            box_lost_kw=dead_dc * self._per_box(dead_yield),
            missing_strings=missing,
            is_down=is_down,
            stuck_by=stuck_by,
            poa_rear=rear[:, 0],
            tracker_setpoint_deg=ideal[:, 0],
        )

    def _under_limit(self, running_kw: Floats, limit_kw: Floats) -> Floats:
        if self.scenario.design.sheds_in_turn:
            excess = (running_kw.sum(axis=1) - limit_kw)[:, None]
            later = (running_kw[:, ::-1].cumsum(axis=1)[:, ::-1] - running_kw) / 2
            running_kw = running_kw - np.clip(excess - later, 0, running_kw / 2)
        return running_kw * np.minimum(divide(limit_kw, running_kw.sum(axis=1), 0), 1)[:, None]

    def _poa(
        self,
        sky: Sky,
        dni: Floats,
        tilt: Floats,
        heading: Floats,
        albedo: Floats,
        *,
        on_cells: bool = True,
    ) -> Floats:
        """Irradiance at each inverter: the station's, with the beam that reaches that place."""
        facing = pvlib.irradiance.aoi_projection(tilt, heading, sky.zenith, sky.azimuth).clip(0, 1)
        shade_deg = self.scenario.design.shade_elevation_deg
        if on_cells:
            facing = facing * pvlib.iam.physical(np.degrees(np.arccos(facing)))
            if shade_deg:
                dni = dni * np.clip(
                    np.cos(np.radians(sky.zenith)) / np.sin(np.radians(shade_deg)), 0, 1
                )
        air, mount = self.scenario.variation, self.scenario.mount
        at_station = plane_irradiance(
            sky, tilt, heading, behind_glass=on_cells, model=air.sky_model, albedo=albedo
        )
        if on_cells and mount.bifaciality:
            at_station += mount.bifaciality * rear_irradiance(sky, tilt, heading, mount.gcr, albedo)
        return np.maximum(at_station + (dni - sky.dni) * facing, 0)

    def _worth(self, poa: Floats, temp_air: Floats, wind: Floats) -> Floats:
        """The irradiance that would give the same power at 25 degC."""
        temp_module = module_temperature(poa, temp_air, wind)
        gamma = self.scenario.design.gamma_pct_per_c / 100
        return np.asarray(pvlib.pvsystem.pvwatts_dc(poa, temp_module, 1000, gamma))

    def _inverted(self, dc_kw: Floats) -> Floats:
        """AC power by the PVWatts curve, carried on past the rating at full-load efficiency."""
        efficiency = self.scenario.design.inverter_efficiency_pct / 100
        limit_kw = self.devices.ac_kw / efficiency
        within = pvlib.inverter.pvwatts(np.minimum(dc_kw, limit_kw), limit_kw, efficiency)
        return within + efficiency * np.maximum(dc_kw - limit_kw, 0)

    def _pose(self, number: int) -> tuple[Floats, Floats]:
        fault, mount = self.condition.stuck_faults[number], self.scenario.mount
        angle = np.array([[float(fault.angle_deg)]])
        if mount.type == "single_axis":
            return rotated_surface(mount, angle)
        heading = mount.azimuth_deg if fault.azimuth_deg is None else fault.azimuth_deg
        return angle, np.array([[float(heading)]])

    def _per_box(self, by_inverter: Floats) -> Floats:
        return np.repeat(by_inverter, self.devices.boxes_each, axis=1)

    def _per_inverter(self, by_box: Floats) -> Floats:
        return np.einsum("tib->ti", by_box.reshape(len(by_box), -1, self.devices.boxes_each))
