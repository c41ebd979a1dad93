"""What column names mean, in English, Portuguese, Spanish and German, and in part in others."""

import html
import os
import re
from urllib.parse import unquote

from dagster_project.names import without_accents
from dagster_project.settings.signals import UNITS

_TEMPERATURE = r"(temp\w*|\w+temperatur|\bt\b)"
_MODULE = r"(mod\b|modul\w*|panel|painel|placa|back|bom\b|\bcell\b|celula|zelle)"
_POWER = (
    r"((?<!tri)power|potencia|leistung|puissance|potenza|vermogen"
    r"|\bpot\b|\bpwr\b|\bp\b|\b[km]?w\b|watt)"
)
_CURRENT = r"(current|corrente|corriente|strom\b|\bamps?\b|\bi\b)"
_DC = r"\b(dc|cc|pv|input|entrada|eingang\w*|string|mppt)\b"
_IRRADIANCE = r"(irr\w*|radia\w*|\w*strahlung|insola\w*|pyrano\w*|piranom\w*|\bsolar\b|\bsun\b)"

# Never wanted: extremes, spreads, modelled values and other quantities with like names.
_UNWANTED = re.compile(
    r"\b(max\w*|min|minim\w*|std|peak|gust|rajada|racha|boe|clear ?sky|expected|model\w*|predict\w*"
    r"|forecast|flag|status|quality|factor|fator|\w*faktor|pf|reactive|reativa|reactiva|blind\w*"
    r"|apparent|aparente|schein\w*|k?var?|phs|phase|fase|dew|orvalho|rocio|taupunkt|battery|m ?v"
    r"|precipitable|dir|direction|direcao|direccion|\w*richtung|rear|net ?rad|uv|soil|solo|suelo"
    r"|boden\w*|efficiency|\w*consum\w*|\w*verbrauch\w*|import\w*|absorbed|month\w*|annual|error"
    r"|ref ?cell \d* ?(temp|r)|cjc|year\w*|monats\w*|jahres\w*|\w*load|last|usage|used|verbruik"
    r"|purchas\w*|bought|\w*bezug|from grid|\w*charg\w*|batt?|batter\w*|bateria|akku\w*|powerwall"
    r"|\w*ladung|soc|demand|heat pump"
    r"|theoretical|specific|spezifisch\w*|kwp|target|budget|estimat\w*|prognose|loss\w*|revenue"
    r"|income|saving\w*|co 2|ratio|nominal|rated|capacity|installed|bearing|heading|hours|backup"
    r"|refle[cjtk]\w*|albedo|rhi"
    r"|[pw] ?max|autoconsum\w*|consomm\w*|prelev\w*|mppt? \d+ dc|e ?pv)\b"
)
# What passes the grid's meter is the plant's output only where nothing is used on the site.
_AT_GRID = re.compile(
    r"\b(feed\w*|fed|export\w*|\w*einspeis\w*|eingespeist\w*|sold|selling|grid|netz|inje[cgt]\w*"
    r"|vertid\w*|immess\w*|terug\w*|surplus|excedente|net)\b"
)
_GENERATION = (
    r"yield|ertrag|erzeug|geracao|gerad|generac|generat(ion|ed)|produ[czk]|prodott|opbrengst|opwek"
    r"|rendiment|\be ?(ac|total|day|today)\b"
)
# Thermometers inside equipment.
_INSIDE = r"sink|intern\w*|inside|innen\w*|cabinet|enclosure|board|case|kuhl\w*"
_BOX_WORD = r"(sb|cb|scb|box|caixa|caja|gak)"
# A signal, its rank and its spellings. The first that matches decides, no signal ends the search,
# and a lower rank is the better source of a signal.
_RULES: list[tuple[str, int, list[str]]] = [
    ("power_setpoint", 0, [r"set ?point|sollwert|consigna|(power|potencia) limit|limite de pot"]),
    ("tracker_angle", 0, [r"(?=.*(tracker|seguidor|rastreador|nachfuhr)).*(angle|angulo|winkel)"]),
    ("wind_speed", 0, [
        r"wind ?(speed|spd|vel|geschw)|(velocidade|velocidad|vel)\b.*v(i?ento)|vento.*veloc",
        r"^(wind|ws|wv|viento|vento)\b|\bwspd\b",
    ]),
    ("rain", 0, [r"\brain|precip|^prec\b|chuva|lluvia|niederschlag|\bregen"]),
    ("", 0, [rf"(?=.*{_TEMPERATURE}).*\b(trafo|transformer)\b"]),
    ("temp_inverter", 0, [rf"(?=.*{_TEMPERATURE}).*\b({_INSIDE})\b"]),
    ("temp_air", 0, [
        r"dry ?bulb|bulbo seco|\bt ?amb\b|^metp$|(luft|umgebungs|aussen)temp",
        rf"(?=.*{_TEMPERATURE}).*\b(amb\w*|air|ar|aire|outdoor|exterior|luft|umgebung)\b",
    ]),
    ("temp_module", 0, [r"\bt ?mod\b", rf"(?=.*{_TEMPERATURE}).*{_MODULE}"]),
    ("temp_air", 1, [r"^temp(erature|eratura|eratur)?( (deg )?[cfk])?( avg| mean)?$"]),
    ("temp_inverter", 1, [r"(?=.*temp).*\b(inverter|inversor|wechselrichter|inv|wr)\b"]),
    ("", 0, [r"temp"]),
    ("dhi", 0, [r"\bdhi\b|diffus|difus"]),
    ("dni", 0, [r"\bdni\b|direct normal|^direct\b|direkt\w*strahlung|(radia|irr)\w* direc?ta"]),
    ("poa", 1, [r"ref ?cell"]),
    ("poa", 0, [
        r"\b(poa|gti|gpoa|g ?tilt)\b|plane of array",
        rf"(?=.*{_IRRADIANCE}).*(tilt|inclin|plano|plane|geneigt|modul|ebene)",
    ]),
    ("ghi", 0, [rf"\bghi\b|glo ?rad|global|(?=.*{_IRRADIANCE}).*horiz"]),
    ("ghi", 2, [r"irrad|\bradiac|radiation|strahlung"]),
    ("", 0, [
        r"\b(ac|ca|grid|line|rede?|netz)\b.*(current|corr|volt|tens|spannung)",
        r"\b[iv] ?ac\b|netzs|\b(neg|pos)\b",
    ]),
    ("dc_voltage", 0, [rf"\b[vu] ?(dc|cc)\b|(?=.*{_DC}).*(volt|\bvol\b|tensao|tension|spannung)"]),
    ("dc_current", 0, [
        rf"\bi ?(dc|cc)\b|(?=.*{_DC}).*{_CURRENT}|strangstrom|stringstrom",
        rf"^({_BOX_WORD}|str|string) \d+( \d+)?( a)?$|(?=.*\b{_BOX_WORD} \d).*{_CURRENT}",
    ]),
    ("dc_power", 0, [
        rf"\b[pw] ?(dc|cc|pv)\b|^(?!(total )?pv [a-z])(?=.*{_DC})(?!.*\bac\b).*{_POWER}",
    ]),
    ("", 0, [r"\bmppt?\b|\bdc\b|\bwh in\b|\babs\b"]),
    ("ac_power", 0, [rf"(?=.*({_GENERATION}))(?!.*\b[kmg]?wh\b).*{_POWER}"]),
    ("energy", 0, [_GENERATION]),
    ("energy", 1, [r"energ|\b[kmg]?wh\b|zahlerstand"]),
    ("ac_power", 0, [
        r"\b[pw] ?(ac|ca)\b|tot w\b|wirkleistung",
        rf"(?=.*\b(ac|ca|active|ativa|activa)\b).*{_POWER}",
    ]),
    ("ac_power", 1, [
        rf"{_POWER}(?! m\b| m 2)",
        # A device's name and AC. One letter before it is another quantity, as in U_AC.
        r"^(?!.*\b(volt|cur|amp|freq|hz|tens|corr|spann|strom|cos|va\b))"
        r"([a-z]{2,} (\w+ )?(\d+ )*)?ac( out(put)?)?( \d+)?$",
    ]),
]  # fmt: skip
_REAR = r"\b(rear\w*|back|backside|traser[ao]|traseir[ao]|posterior|\w*ruckseit\w*|hinten)\b"
_TRACKER = r"(tracker|\btrk\b|seguidor|rastreador|nachfuhr|angle|angulo|winkel|position|posic)"
# These go first, since they have words that mark other columns as unwanted.
_OWN_WORDS = [
    ("", r"\b(max\w*|min|minim\w*|std|flag|status|model\w*|expected|loss\w*|perd\w*|verlust)\b"),
    ("albedo", r"^(?!.*(irr|radia|strahl)).*\balbedo\b"),
    ("reflected", r"refle[cjtk]|albedo|\b(rhi|upwelling)\b"),
    ("", _TEMPERATURE),
    ("poa_rear", rf"\b(rpoa|bpoa|g ?rear)\b|(?=.*({_IRRADIANCE}|\b(poa|gti)\b)).*{_REAR}"),
    ("soiling_ratio", r"soiling (ratio|index)|^soiling( \d+)?$|verschmutzungs(verh|fak|index)"
        r"|(ratio|razao|indice|relacion|fator|factor|taxa) de (suciedad|ensuci|sujidade|sujeira)"),
    ("tracker_setpoint",
        rf"(?=.*{_TRACKER}).*(set ?point|target|command|soll|consigna|objetivo|alvo|desejad)"),
]  # fmt: skip
_COMPILED = [(signal, rank, re.compile("|".join(rule))) for signal, rank, rule in _RULES]

_UNIT_SPELLINGS = {
    "degC": r"°\s?c\b|deg\.? ?c\b|celsius|\(c\)|\[c\]|[_ ]c(_|$)|^c$",
    "degF": r"°\s?f\b|deg\.? ?f\b|fahrenheit|\(f\)|\[f\]|[_ ]f(_|$)|tempf$|^f$",
    "K": r"\(k\)|\[k\]|kelvin|^k$",
    "m/s": r"m/s|[_ ]ms(_|$)|mps|m_s\b",
    "km/h": r"km/?h|kph",
    "mph": r"mph",
    "kn": r"knots|\bkt\b",
    "%": r"%|percent|\bpct\b",
    "in": r"\binch|[(\[]in[)\]]|^in$",
}
# Units and quantities that are no power and no energy.
_OTHER_UNIT = re.compile(
    r"°|%|(^|[(\[_])(k?V|m?A|Hz|[hk]?Pa|m?bar|rad|m/s|rpm|k?VAr?h?)($|[)\]])"
    r"|(?<![A-Za-z])(?i:deg(rees?|[CF])?|grad(os)?|graus|angle|winkel|angulo|azimuth?|zenith?"
    r"|elevation|humidity|pressure)(?![a-z])"
)
_INVERTER = r"(?:inverter|inversor|wechselrichter|inv|wr|sys|pcs)"
_BOX = r"(?:string|strang|str|scb|sb|cb|box|caixa|caja|gak|pv|mppt)"
_OTHER = r"(?:tracker|trk|poa|ghi|station|estacao|estacion)"
_NUMBER = r"[ _.#-]?\d+(?:\.\d+)*"
_DEVICE = re.compile(
    rf"(?<![a-z])(?:(?P<inverter>{_INVERTER}{_NUMBER})(?:[ _./-]*{_BOX}{_NUMBER})*"
    rf"|{_BOX}{_NUMBER}(?:[ _./-]*{_BOX}{_NUMBER}|[.-]\d+)*|{_OTHER}{_NUMBER})",
    re.IGNORECASE,
)


def plain(name: str) -> str:
    """A name without the escapes of web exports, and without accents."""
    return without_accents(html.unescape(unquote(name))).replace("ß", "ss").strip()


def words(name: str) -> str:
    """'Sys1Wac_Avg' becomes 'sys 1 wac avg'. Commas stay: some vendors put the field after one."""
    text = re.sub(r"\b([kKM])W(h?)", lambda found: found[0].lower(), plain(name).replace("_", " "))
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])",
        " ",
        text,
    )
    return " ".join(re.sub(r"[^a-z0-9,]+", " ", text.lower()).split())


def meaning(name: str) -> tuple[str, int] | None:
    """The signal and rank that a name suggests; `energy` is a counter or energy per interval."""
    text = words(re.sub(r"\b(kW|MW|W|V|A)h? ?/ ?m.?2\b", "", plain(name), flags=re.IGNORECASE))
    # "15 min" is an interval, and "min" alone a minimum.
    text = re.sub(r"\b\d+ min\b", "", text)
    if own := next((signal for signal, rule in _OWN_WORDS if re.search(rule, text)), ""):
        return None if own == "reflected" else (own, 0)
    if _UNWANTED.search(text) or text.endswith(" units"):
        return None
    signal, rank = next((one[:2] for one in _COMPILED if one[2].search(text)), ("", 0))
    return (signal, rank) if signal else None


def common_start(names: list[str]) -> str:
    return os.path.commonprefix(names)  # noqa: RUF071


def is_unwanted(name: str) -> bool:
    return bool(_UNWANTED.search(words(name)))


def is_at_grid(name: str) -> bool:
    text = words(name)
    return bool(_AT_GRID.search(text)) and not re.search(_GENERATION, text)


def unit_in(text: str, signal: str) -> str | None:
    """The unit of the signal that a name or a cell of a units row spells out."""
    # A degree sign that has been through the wrong code page may be any letter.
    text = re.sub(r"(?<!\w)[^\x00-\x7f]{1,2}(?=[CF]\b)", "°", text)
    text = plain(text).lower().replace("^", "")
    for unit in sorted(UNITS[signal], key=len, reverse=True):
        bare = re.escape(unit.lower()).replace("/", "[/_ ]?").replace("m2", "m-?2")
        if re.search(_UNIT_SPELLINGS.get(unit, rf"(?<![a-z]){bare}(?![a-z/])"), text):
            return unit
    return "W" if "W" in UNITS[signal] and re.search(r"\d?w(ac|dc)|\bwatt|totw\b", text) else None


def is_unit(cell: str) -> bool:
    text = plain(cell).strip("()[]")
    spellings = {unit.lower() for units in UNITS.values() for unit in units}
    return text.lower() in spellings or (len(text) <= 5 and has_other_unit(text))


def has_other_unit(text: str) -> bool:
    """Whether a name or a cell of units shows that its column is no power and no energy."""
    return bool(_OTHER_UNIT.search(plain(text)))


def device_in(name: str) -> str | None:
    """The part of a name that numbers a device."""
    return found[0] if (found := _DEVICE.search(name)) else None


def inverter_in(name: str) -> str | None:
    return found["inverter"] if (found := _DEVICE.search(name)) else None
