"""An invented VDMA 66413 library, with the traps that real ones have."""


def use_case(kind, constraint="", **values):
    parameters = "".join(f"<{name}>{value}</{name}>" for name, value in values.items())
    constraints = f'<Hierarchy1 Key="{constraint}"/><Hierarchy2 Key="#NotApplicable"/>' if constraint else ""
    return (
        f"<UseCase><Constraints>{constraints}</Constraints><Function><InputFunction>true</InputFunction></Function>"
        f"<Parameter><DeviceType{kind}>{parameters}</DeviceType{kind}></Parameter></UseCase>"
    )


def device(identifier, *use_cases, name="k1"):
    return (
        f"<Device><Identifier>{identifier}</Identifier>"
        f'<Name Key="{name}"/><PartNumber>{identifier}</PartNumber>'
        f"<UseCases>{''.join(use_cases)}</UseCases></Device>\n"
    )


DEVICES = [
    device("100 ", use_case(3, B10d="2,00E+6", RDF=20, TM_T1=10)),
    device(
        "200",
        use_case(1, "k1", PL="PL_c", SILCL="SIL_3", PFH_d="1,5E-9", TM_T1=20),
        use_case(1, "Dual channel", PL="PL_e", SILCL="SIL_3", PFH_d="2,5E-9"),
    ),
    device("300", use_case(2, MTTF_d="37,5", RDF=10)),
    device("400", use_case(4, PL="PL_d", SILCL="SIL_na", TM_T1=20)),
    device("500", use_case(2, MTTF=50, RDF=25)),
    device("600", use_case(3, B10=1000, RDF=50)),
    device("700", use_case(2, Lambda_d=1000)),
    device("701", use_case(2, Lambda_d="1E-6")),
    device("800", use_case(2, MTTF_d=10)),
    device(" 800", use_case(2, MTTF_d=900)),
    device("900", use_case(2, MTTF_d="garbled"), name="Unused gadget"),
]
LIBRARY = f"""<?xml version="1.0" encoding="UTF-8"?>
<VDMA66413><Manufacturer Version="1.2"><Name>Example Works</Name><Devices>
{"".join(DEVICES)}</Devices><Language>
<Names><Name Key="k1">
<Text LanguageKey="de">Schalter</Text><Text LanguageKey="en">Switch</Text></Name></Names>
<Constraints>
<Constraint Key="k1"><Text LanguageKey="en">Single channel</Text></Constraint></Constraints>
</Language></Manufacturer></VDMA66413>
"""
