"""What readers see in place of the keys of the built-in tables and lists."""

from mkdocs_safety_case.model.messages import Message, msg, verbatim

_UNUSUAL = {
    "well_tried": msg("well-tried parts"),
    "overload": msg("overload protection"),
    "fmea": msg("FMEA"),
    "emc": msg("EMC and cleanliness"),
    "cross-monitoring-dynamic": msg("cross monitoring with a dynamic test"),
    "cross-monitoring-high-quality": msg("cross monitoring of high quality"),
    "process": msg("detection by the process"),
    "some-characteristics": msg("monitoring of some characteristics"),
    "sequence-temporal": msg("temporal monitoring of the program sequence"),
    "sequence-temporal-logical": msg("temporal and logical monitoring of the program sequence"),
    "start-up-self-test": msg("start-up self-test"),
    "redundant-shut-off": msg("redundant shut-off path"),
    "steel-tracked-dozer": msg("steel-tracked dozer"),
    "rubber-tracked-dozer": msg("rubber-tracked dozer"),
    "skid-steer-loader": msg("skid-steer loader"),
    "walk-behind-drill": msg("walk-behind drill"),
    "ride-on-drill": msg("ride-on drill"),
    "relay-small-load": msg("relay, small load"),
    "relay-nominal-load": msg("relay, nominal load"),
    "proximity-switch-small-load": msg("proximity switch, small load"),
    "proximity-switch-nominal-load": msg("proximity switch, nominal load"),
    "contactor-small-load": msg("contactor, small load"),
    "contactor-nominal-load": msg("contactor, nominal load"),
    "fpga-asic": msg("FPGA and ASIC design"),
}


def name_of(key: str) -> Message:
    """The name of a key, as it stands inside a sentence."""
    return _UNUSUAL.get(key) or verbatim(key.replace("-", " ").replace("_", " "))
