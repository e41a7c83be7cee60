"""Subsystems that are bought in, or excluded as a whole."""

from mkdocs_safety_case.assessment.results.subsystems import SubsystemResult
from mkdocs_safety_case.model.hardware import Declared
from mkdocs_safety_case.publishing.documents.calculation import inputs
from mkdocs_safety_case.publishing.documents.calculation.expressions import (
    band_of_pfhd,
    rank_in_table,
    rank_of_input,
)
from mkdocs_safety_case.publishing.documents.calculation.grid import RANKS, Column, Layout, Row, Value
from mkdocs_safety_case.publishing.documents.calculation.outcomes import OUTCOME, close
from mkdocs_safety_case.publishing.documents.calculation.parts import Parts

_DECLARED = f"ISO 19014-2, Annex C; {RANKS}"
BOUGHT_IN = Layout(
    "Bought-in",
    "The lowest of the declared levels and the caps.",
    [
        *OUTCOME,
        Column("pl", "By its PL", _DECLARED),
        Column("agpl", "By its AgPL", _DECLARED),
        Column("sil", "By its SIL", _DECLARED),
        Column("asil", "By its ASIL", _DECLARED),
        Column("band", "Cap by PFHd", f"ISO 13849-1, Table 3; {RANKS}"),
        Column("sff", "Cap by SFF", f"ISO/TS 15998-2, E.2 and E.3; {RANKS}"),
        Column("software", "Cap by software", f"ISO 19014-2, 5.1; {RANKS}"),
    ],
)
EXCLUSIONS = Layout(
    "Exclusions",
    "Subsystems excluded as a whole. Only the safety factor is checked here; "
    "the tool judged the justification, the technology and the maintenance task.",
    [
        *(column for column in OUTCOME if column.key not in ("pfhd", "rank")),
        Column("factor", "Safety factor", "ISO 19014-2, 7.2.3"),
    ],
)


def add_bought_in(parts: Parts, result: SubsystemResult, declared: Declared) -> Row:
    sources = parts.sources
    (use,) = sources.uses_in(result.subsystem)
    owner = use.owner(result.component or use.written, physical=True)

    def cell(key: str, value: Value, kind: inputs.Kind) -> str:
        return sources.inputs.cell(owner, key, value, kind, declared.at(key)).text

    def equivalent(name: str) -> str:
        return rank_in_table(f"INDEX(Declared_Levels,MATCH({name},Declared_Names,0))")

    row = sources.book.add(BOUGHT_IN, id=result.id, kind="Bought-in")
    for key, level in (("pl", declared.pl), ("agpl", declared.agpl)):
        if level:
            row.calculate(key, rank_of_input(cell(key, str(level), inputs.LEVEL)), level.rank)
    if declared.sil:
        sil = cell("sil", int(declared.sil), inputs.whole(1, 4))
        row.calculate("sil", f"IF({sil}=4,5," + equivalent(f'"SIL-"&{sil}') + ")")
    if declared.asil:
        row.calculate("asil", equivalent('"ASIL-"&' + cell("asil", declared.asil, inputs.choice(*"ABCD"))))
    pfhd = cell("pfhd", declared.pfhd, inputs.RATE) if declared.pfhd else ""
    if pfhd:
        row.calculate("band", band_of_pfhd(pfhd))
    if declared.sff is not None:
        sff = cell("sff", declared.sff, inputs.SHARE)
        kind = cell("element_type", declared.element_type or "B", inputs.choice("A", "B"))
        hft = cell("hft", int(declared.hft or 0), inputs.whole(0, 2))
        place = f"MATCH({kind},SFF_Types,0)-1+SUMPRODUCT((SFF_Types={kind})*(SFF_From<={sff}))"
        row.calculate("sff", rank_in_table(f"INDEX(SFF_Table,{place},{hft}+1)"))
    if result.unit and "software" in (unit := parts.add(use, result.unit)).cells:
        row.cells["software"] = unit.link("software")
    row.check("sound", "AND(Invalid_Inputs=0,MIN({pl}:{sff})>0)", True)
    close(row, result, "MIN({pl}:{software})", pfhd)
    return row


def add_exclusion(parts: Parts, result: SubsystemResult) -> Row:
    sources, subsystem = parts.sources, result.subsystem
    listed = [result.unit] if result.unit else result.parts
    for use, part in zip(sources.uses_in(subsystem), listed, strict=True):
        parts.add(use, part)
    factor = sources.of_subsystem(subsystem, "safety_factor", subsystem.safety_factor, inputs.FACTOR)
    row = sources.book.add(EXCLUSIONS, id=result.id, kind="Fault exclusion", factor=factor)
    row.check("sound", "AND(Invalid_Inputs=0,{factor}>1)", True)
    close(row, result, "0")
    return row
