"""Which analyses a plant's settings allow, and what each of the others needs."""

from dagster_project.settings.plant_folder import Plant


def readiness(plant: Plant) -> list[tuple[str, str]]:
    """Each analysis with "ready" or its needs. Whether there is enough data shows in a run."""
    settings, mount = plant.settings, plant.settings.mount
    signals = {one.signal for own in settings.sources if not own.is_daily for one in own.channels}
    daily = {one.signal for own in settings.sources if own.is_daily for one in own.channels}
    has_totals = bool(daily & {"ac_power", "energy_counter"})
    boxes = [device for device in plant.devices.values() if device.kind == "string_box"]
    finer = " at an hour or less" * has_totals
    power = {f"ac_power or energy_counter{finer}": bool(signals & {"ac_power", "energy_counter"})}
    plane = {"poa, or ghi and a mount": "poa" in signals or ("ghi" in signals and bool(mount))}
    ghi = {"ghi": "ghi" in signals}
    irradiance = {"ghi or poa": bool(signals & {"ghi", "poa"})}
    tracking = {"a tracking mount": bool(mount and mount.type != "fixed")}
    has_power = {"a power signal": "dc_power" in signals or all(power.values())}
    failures = tracking if "tracker_angle" in signals else tracking | irradiance | has_power
    needs = {
        "energy": {} if has_totals else power,
        "performance ratio": power | plane | {"dc_capacity_kw": bool(settings.dc_capacity_kw)},
        "outages and degradation": {} if has_totals else power,
        "losses by cause": power,
        "missing strings": {
            "dc_current": "dc_current" in signals,
            "string boxes with string_count in devices.csv": any(box.string_count for box in boxes),
        },
        "tracker failures and reliability": failures,
        "tracker loss": tracking | irradiance | power,
        "soiling": power | plane,
        "washing advice": power | plane | {
            f"economics.{name}": getattr(settings.economics, name) is not None
            or (name == "tariff_per_kwh" and "price" in signals)
            for name in ("tariff_per_kwh", "cleaning_cost")
        },
        "irradiance distributions": ghi,
        "supply adequacy": ghi | {"an adequacy section": bool(settings.adequacy.model_fields_set)},
    }  # fmt: skip
    if settings.contract:
        is_warmed = bool(signals & {"temp_air", "temp_module"})
        needs["contract's ratio"] = needs["performance ratio"] | {"a temperature": is_warmed}
    unmet = {name: "; ".join(one for one in met if not met[one]) for name, met in needs.items()}
    return [(name, f"needs {text}" if text else "ready") for name, text in unmet.items()]
