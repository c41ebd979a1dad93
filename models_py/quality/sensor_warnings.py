"""Telling the user what the whole record says of an irradiance sensor."""

import datetime as dt
from collections.abc import Iterator

from models_py.quality.sensor_spells import SensorSpell
from models_py.quality.warnings import DataWarning

# A shorter fault is dew, frost or snow on the sensor.
_MIN_DAYS = 3
_CHANGED = "Against the output, {signal} of {device_id} reads {pct:.0f}% {way} from {first}"
_TEXTS = {
    "bad": _CHANGED + " to {last}{more}. The clear sky or another sensor shows that the sensor is "
    "at fault, so it is not used on those days. Look for dirt, shade or a loose cable.",
    "recalibrated": _CHANGED + " on{more}, as after a new sensor or calibration. The ledger allows "
    "for that, and the performance ratio does not. Check which calibration is right.",
    "undecided": _CHANGED + " on{more}. Either the sensor reads too high or the plant makes too "
    "little, and the clear sky cannot tell which. No loss is booked for it. Check the sensor "
    "first.",
    "tilted": "From {first} to {last}, ghi of {device_id} follows the clear sky on the modules, "
    "and reads up to {pct:.0f}% more than it gives on the ground. The sensor is tilted, so it is "
    "not used. Declare it as poa in plant.yaml.",
}


def sensor_warnings(
    spells: list[SensorSpell], device_id: str, signal: str, start: dt.date
) -> Iterator[DataWarning]:
    """One for each kind of verdict, on its latest days. The spells count them from `start`."""
    lasting = [one for one in spells if not 0 < one.end - one.first < _MIN_DAYS]
    for verdict, text in _TEXTS.items():
        if own := [one for one in lasting if one.verdict == verdict]:
            days = own[0].first, own[-1].first, max(own[-1].first, *(one.end - 1 for one in own))
            since, first, last = (start + dt.timedelta(int(day)) for day in days)
            more = f", and changed {len(own) - 1} more times since {since}" * (len(own) > 1)
            pct, way = 100 * abs(own[-1].gain - 1), "lower" if own[-1].gain < 1 else "higher"
            words = {"first": first, "last": last, "more": more, "pct": pct, "way": way}
            message = text.format(signal=signal, device_id=device_id, **words)
            yield DataWarning("sensor", message, since, last, signal)
