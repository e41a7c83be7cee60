"""What readers see in place of the keys of the built-in tables and lists."""

_UNUSUAL = {
    "well_tried": "well-tried parts",
    "overload": "overload protection",
    "fmea": "FMEA",
    "emc": "EMC and cleanliness",
    "cross-monitoring-dynamic": "cross monitoring with a dynamic test",
    "cross-monitoring-high-quality": "cross monitoring of high quality",
    "process": "detection by the process",
    "some-characteristics": "monitoring of some characteristics",
    "sequence-temporal": "temporal monitoring of the program sequence",
    "sequence-temporal-logical": "temporal and logical monitoring of the program sequence",
    "start-up-self-test": "start-up self-test",
    "redundant-shut-off": "redundant shut-off path",
    "steel-tracked-dozer": "steel-tracked dozer",
    "rubber-tracked-dozer": "rubber-tracked dozer",
    "skid-steer-loader": "skid-steer loader",
    "walk-behind-drill": "walk-behind drill",
    "ride-on-drill": "ride-on drill",
    "relay-small-load": "relay, small load",
    "relay-nominal-load": "relay, nominal load",
    "proximity-switch-small-load": "proximity switch, small load",
    "proximity-switch-nominal-load": "proximity switch, nominal load",
    "contactor-small-load": "contactor, small load",
    "contactor-nominal-load": "contactor, nominal load",
    "fpga-asic": "FPGA and ASIC design",
}


def name_of(key: str) -> str:
    """As it stands inside a sentence."""
    return _UNUSUAL.get(key) or key.replace("-", " ").replace("_", " ")
