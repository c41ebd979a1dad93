import pytest

from dagster_project.drafting.vocabulary import meaning

NAMES = {
    "poa_rear": [
        "POA back", "POA_Rear_2 (W/m2)", "RPOA", "Irradiancia trasera POA", "Irradiância traseira",
        "Einstrahlung Rückseite", "Backside irradiance",
    ],
    "albedo": ["Albedo", "Albedo [%]", "MET1 albedo avg"],
    "soiling_ratio": [
        "Soiling ratio", "SoilingRatio_1 (%)", "Ratio de suciedad", "Razão de sujidade",
        "Verschmutzungsverhältnis",
    ],
    "tracker_setpoint": [
        "Tracker 3 target angle", "TRK01 setpoint", "Consigna seguidor 2", "Ângulo alvo rastreador",
        "Sollwinkel Tracker 4",
    ],
    "power_setpoint": ["Active power setpoint"],
    "tracker_angle": ["Tracker 3 angle"],
    "temp_module": ["Back of module temperature", "Module temp back"],
    None: [
        "Reflected horizontal irradiance", "Irradiancia reflejada", "Irradiância refletida",
        "Reflektierte Strahlung", "Albedo irradiance", "Soiling loss", "POA rear max",
    ],
}  # fmt: skip


@pytest.mark.parametrize("signal", NAMES)
def test_what_the_columns_of_a_modern_plant_mean(signal):
    found = {name: (meaning(name) or [None])[0] for name in NAMES[signal]}
    assert found == dict.fromkeys(found, signal)
