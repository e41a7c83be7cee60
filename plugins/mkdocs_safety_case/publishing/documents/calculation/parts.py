"""Each use of a part: its MTTFd, T10d and DC."""

from fractions import Fraction
from itertools import pairwise

from mkdocs_safety_case.assessment.parts.dc import denies_detection
from mkdocs_safety_case.assessment.parts.failure_modes import Analysis, analysis_of
from mkdocs_safety_case.assessment.parts.merging import has_own_source
from mkdocs_safety_case.assessment.results.subsystems import CHANNEL_TITLES, PartResult
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.spelling import find_choice, tag_form
from mkdocs_safety_case.publishing.documents.calculation import inputs
from mkdocs_safety_case.publishing.documents.calculation.coverage import leave_out
from mkdocs_safety_case.publishing.documents.calculation.expressions import rank_of_input
from mkdocs_safety_case.publishing.documents.calculation.failure_modes import (
    FailureModes,
    highest_dangerous_share,
)
from mkdocs_safety_case.publishing.documents.calculation.grid import (
    AGREEMENT,
    RANKS,
    Column,
    Formula,
    Layout,
    Row,
    yes_or_no,
)
from mkdocs_safety_case.publishing.documents.calculation.operations import Operations
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources, Use

PARTS = Layout(
    "Parts",
    "One row for each use of a part. The values come from the sheet Inputs. An excluded part is in no sum.",
    [
        Column("subsystem", "Subsystem", "", 20),
        Column("channel", "Channel"),
        Column("part", "Part", "", 34),
        Column("form", "Lifetime given as", "", 22),
        Column("given", "Value given"),
        Column("dangerous", "Dangerous share (%)", "ISO 19014-2, 7.2.4"),
        Column("nop", "nop (per year)"),
        Column("mttfd", "MTTFd (years)", "ISO 13849-1, Annex C", compared=True),
        Column("t10d", "T10d (years)", "ISO 13849-1, C.4", compared=True),
        Column("dc_form", "DC given as", "", 26),
        Column("dc", "DC (%)", "ISO 19014-2, 7.3", compared=True),
        AGREEMENT,
        Column("qty", "Quantity", "", 9),
        Column("rate", "Quantity / MTTFd (per year)", "ISO 13849-1, D.1"),
        Column("detected", "Quantity × DC / MTTFd", "ISO 13849-1, E.2"),
        Column("technology", "Technology"),
        Column("complex", "Complex", "", 9),
        Column("well_tried", "Well-tried", "", 9),
        Column("software", "Software level", RANKS),
    ],
)
FROM_HSR = "HSR score"
_FORMS = {
    "mttfd": ("MTTFd, years", inputs.YEARS, "{given}"),
    "mttf": ("MTTF, years", inputs.YEARS, "{given}*100/{dangerous}"),
    "mtbf": ("MTBF, years", inputs.YEARS, "{given}*100/{dangerous}"),
    "lambda_d": ("λd, per hour", inputs.RATE, "1/({given}*8760)"),
    "b10d": ("B10d, cycles", inputs.CYCLES, "{given}/{nop}"),
    "b10": ("B10, cycles", inputs.CYCLES, "{given}*100/{dangerous}/{nop}"),
}
_PASSED = "SUMPRODUCT(--(ROUND({nop}/Seldom_Limits,13)>=1))"
_SELDOM = f"IF({_PASSED}<ROWS(Seldom_Limits),INDEX(Seldom_Years,{_PASSED}+1),{{given}})"


class Parts:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.operations, self.modes = Operations(sources), FailureModes(sources)
        self.software_by_tag: dict[str, list[Formula]] = {}

    def add(self, use: Use, result: PartResult, hsr_dc: Formula | None = None) -> Row:
        part = result.part
        row = self.sources.book.add(
            PARTS,
            subsystem=use.subsystem.id,
            channel=CHANNEL_TITLES.get(result.channel),
            part=f"{part.tag} {part.name}" if part.tag and part.name else part.label,
            technology=part.technology,
            complex=yes_or_no(part.complex),
        )
        machine = self.sources.machine
        analysis = analysis_of(use.written, machine.case, Worksheet(machine.tables, use.subsystem.id))
        if result.mttfd or result.t10d:
            self._lifetime(row, use, result, analysis)
        if result.mttfd:
            row.compare("dc", self._dc(row, use, part, analysis, hsr_dc), result.dc)
            self._weights(row, use, result)
        elif result.excluded:
            row.cells["form"] = "; ".join(map(str, filter(None, ["Excluded", row.cells.get("form")])))
        if levels := self._software(use):
            ranks = ",".join(dict.fromkeys(rank_of_input(level.text) for level in levels))
            row.calculate("software", f"MIN({ranks})", part.software.level.rank if part.software else None)
        return row

    def _lifetime(self, row: Row, use: Use, result: PartResult, analysis: Analysis) -> None:
        part = result.part
        keys = LIFETIME_KEYS if result.mttfd else ("b10d", "b10", "typical")
        key = next(key for key in keys if getattr(part, key))
        if key == "typical":
            formula = self._typical(row, part, wears=result.t10d is not None)
        else:
            row.cells["form"], kind, formula = _FORMS[key]
            row.cells["given"] = self.sources.of_part(use, use.giving(key)[-1], key, getattr(part, key), kind)
        if "{dangerous}" in formula:
            row.cells["dangerous"] = self._dangerous(row, use, part, key, analysis)
        if "{nop}" in formula:
            row.cells["nop"] = self.operations.of(use)
        if result.t10d:
            row.compare("t10d", formula, result.t10d)
        if result.mttfd:
            row.compare("mttfd", "{t10d}*10" if result.t10d else formula, result.mttfd)

    def _typical(self, row: Row, part: Part, *, wears: bool) -> str:
        tables = self.sources.tables
        kind = str(find_choice(part.typical or "", tables.tables["typical"].row_names))
        row.cells["form"] = f"Typical {'B10d' if wears else 'MTTFd'}: {kind}"
        row.cells["given"] = tables.rows["typical"][(kind,)].link("b10d" if wears else "mttfd")
        if wears:
            return "{given}/{nop}"
        return _SELDOM if kind == "hydraulic" and (part.nop or part.cycle_time) else "{given}"

    def _dangerous(self, row: Row, use: Use, part: Part, key: str, analysis: Analysis) -> Formula:
        place = next(iter(use.giving("dangerous")), use.giving(key)[-1])
        stated = self.sources.of_part(use, place, "dangerous", place.dangerous or 50, inputs.DANGEROUS)
        counted, least = part.dangerous or Fraction(50), self._shares_below(use)
        if not analysis.stages:
            return Formula(f"MAX({stated.text},{','.join(least)})", counted) if least else stated
        if analysis.gives_dc:
            least.append(self.modes.total_of(analysis, part.label).at("dangerous"))
        if not analysis.gives_dc or len(analysis.stages) > 1:
            least.append(repr(float(min(highest_dangerous_share(analysis), counted))))
            what = f"The least dangerous share that the failure modes of {row.cells['part']} allow is fixed."
            leave_out(self.sources.book, use.subsystem.id, what)
        return Formula(f"MAX({stated.text},{','.join(least)})", counted)

    def _shares_below(self, use: Use) -> list[str]:
        """As in the case, a share goes under that of the place below only with a source of its own."""
        cells = []
        for upper, lower in pairwise(use.giving("dangerous")):
            if has_own_source(upper, lower):
                break
            cells.append(
                self.sources.of_part(use, lower, "dangerous", lower.dangerous or 50, inputs.DANGEROUS)
            )
        return [cell.text for cell in cells]

    def _dc(self, row: Row, use: Use, part: Part, analysis: Analysis, hsr_dc: Formula | None) -> str:
        if denies_detection(part.dc_justification):
            row.cells["dc_form"] = "Denied by its justification"
            return "0"
        if part.failure_modes:
            row.cells["dc_form"] = "Failure modes"
            total = self.modes.total_of(analysis, part.label)
            return f"IF({total.at('dangerous')}=0,0,MIN(99,{total.at('found')}/{total.at('dangerous')}*100))"
        if part.dc is None and not part.dc_measure and hsr_dc and part.technology == "hydraulic":
            row.cells["dc_form"] = FROM_HSR
            return f"MIN(99,{hsr_dc.text})"
        tables = self.sources.tables
        measure = find_choice(part.dc_measure or "", tables.tables["dc-measures"].row_names)
        row.cells["dc_form"] = measure or ("Number" if part.dc is not None else "None claimed")
        if measure and part.dc is None:
            return f"MIN(99,{tables.at('dc-measures', measure, 'to')})"
        place = use.written if part.dc is None else use.giving("dc")[0]
        stated = self.sources.of_part(use, place, "dc", part.dc or 0, inputs.SHARE, physical=False)
        dc = f"MIN(99,{stated.text})"
        if not measure:
            return dc
        least, most = (tables.at("dc-measures", measure, end) for end in ("from", "to"))
        return f"IF(AND({dc}<={most},OR({least}={most},{dc}>={least})),{dc},NA())"

    def _weights(self, row: Row, use: Use, result: PartResult) -> None:
        part, category = result.part, use.subsystem.category
        row.cells["qty"] = part.qty
        if "qty" in use.written.model_fields_set:
            kind = inputs.whole(1, 10_000)
            row.cells["qty"] = self.sources.of_part(use, use.written, "qty", part.qty, kind, physical=False)
        row.calculate("rate", "{qty}/{mttfd}", result.failure_rate)
        row.calculate("detected", "{rate}*{dc}", result.detected_rate)
        if category is Category.ONE or (category is Category.TWO_M and part.technology == "hydraulic"):
            place, claimed = next(iter(use.giving("well_tried")), use.written), bool(part.well_tried)
            row.cells["well_tried"] = self.sources.of_part(
                use, place, "well_tried", yes_or_no(claimed), inputs.FLAG, physical=False
            )

    def _software(self, use: Use) -> list[Formula]:
        """A use that states no level has those of the part's other uses."""
        if own := self._stated_software(use):
            return own
        form = tag_form(use.written.tag)
        if form not in self.software_by_tag:
            physical = self.sources.machine.parts.get(form)
            others = self.sources.uses_of(use.written.tag) if physical and physical.lowest_software else ()
            levels = (level for other in others for level in self._stated_software(other))
            self.software_by_tag[form] = list(dict.fromkeys(levels))
        return self.software_by_tag[form]

    def _stated_software(self, use: Use) -> list[Formula]:
        return [
            self.sources.of_part(use, place, "software", str(place.software.level), inputs.LEVEL)
            for place in use.places
            if place.software
        ]
