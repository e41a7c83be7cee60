"""The sheets on each use of a part: its operations, its failure modes, and its MTTFd, T10d and DC."""

from collections.abc import Hashable
from fractions import Fraction
from functools import partial
from itertools import pairwise

from mkdocs_safety_case.assessment.parts.dc import denies_detection
from mkdocs_safety_case.assessment.parts.merging import has_own_source
from mkdocs_safety_case.assessment.parts.mode_analysis import Analysis, Modes, analysis_of
from mkdocs_safety_case.assessment.results.subsystem_results import CHANNEL_TITLES, PartResult
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Part, PartData
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.machine import Fitted
from mkdocs_safety_case.model.messages import Message, listed, msg
from mkdocs_safety_case.model.spelling import find_choice, tag_form
from mkdocs_safety_case.publishing.documents.workbooks import grid
from mkdocs_safety_case.publishing.documents.workbooks.grid import Column, Formula, Layout, Row, span
from mkdocs_safety_case.publishing.documents.workbooks.input_sheets import Owner, Sources, Use, leave_out
from mkdocs_safety_case.publishing.verdicts import part_text

OPERATIONS = Layout(
    "Operations",
    msg(
        "Uses that give the same number state the total; uses that differ are added. "
        "The fitted part's number holds unless that is less."
    ),
    [
        Column("part", msg("Part"), "", 24),
        Column("stated", msg("Stated by"), "", 36),
        Column("cycle", msg("Cycle time (s)")),
        Column("nop", msg("nop (per year)"), "ISO 13849-1, C.4", 15),
        Column(
            "total",
            msg("Total nop (per year)"),
            "SP Report 2011:81, 5.1.4",
            15,
            tool=msg("Tool's total nop (per year)"),
        ),
        grid.AGREEMENT,
    ],
)


def _is_stated(place: PartData) -> bool:
    return bool(place.nop or place.cycle_time)


class Operations:
    """Fills the sheet Operations, which finds how often each part operates in a year."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.totals: dict[Hashable, Formula] = {}

    def of(self, use: Use) -> Formula:
        form = tag_form(use.written.tag)
        key = form or (use.subsystem.id, use.position)
        if key not in self.totals:
            self.totals[key] = self._total(use) if form else self._row(use, use.places).link("nop")
        return self.totals[key]

    def _total(self, use: Use) -> Formula:
        physical = self.sources.machine.parts[tag_form(use.written.tag)]
        fitted = physical.fitted if physical.fitted and _is_stated(physical.fitted) else None
        stating = [
            (each, places)
            for each in self.sources.uses_of(physical.tag)
            if (places := list(filter(_is_stated, each.places[:1] if fitted else each.places)))
        ]
        alike = len({each.operations.nop for each in physical.uses if each.operations}) < 2
        if alike:
            # They are one statement, so they are one cell.
            stating = list({_statement(each, places[0]): (each, places) for each, places in stating}.values())
        rows = [self._row(each, places, physical=alike) for each, places in stating]
        terms = [self._row(use, [fitted]).at("nop")] if fitted else []
        if len(rows) == 1:
            terms.append(rows[0].at("nop"))
        elif rows:
            uses = span(rows, "nop")
            terms.append(f"IF(ROUND(MIN({uses})/MAX({uses}),14)=1,MAX({uses}),SUM({uses}))")
        row = self.sources.book.sheets[OPERATIONS][-1]
        if len(rows) + bool(fitted) > 1:
            row = self.sources.book.add(OPERATIONS, part=physical.tag, stated=msg("All together"))
        ours = physical.operations.nop if physical.operations else None
        row.compare("total", f"MAX({','.join(terms)})", ours)
        return row.link("total")

    def _row(self, use: Use, places: list[PartData], *, physical: bool = True) -> Row:
        place = next(filter(_is_stated, places))
        name = place.tag if isinstance(place, Fitted) else use.written.tag or use.written.label
        row = self.sources.book.add(OPERATIONS, part=name, stated=use.owner(place, physical=physical).name)
        cell = partial(self.sources.of_part, use, place, physical=physical)
        if place.nop:
            row.cells["nop"] = cell("nop", place.nop)
            return row
        row.cells["cycle"] = cell("cycle_time", place.cycle_time)
        machine = self.sources.machine.machine
        days = "Machine_days_per_year" if machine.days_per_year else "NA()"
        hours = "Machine_hours_per_day" if machine.hours_per_day else "NA()"
        row.calculate("nop", f"{days}*IF({{cycle}}>=86400,24,{hours})*3600/{{cycle}}")
        return row


def _statement(use: Use, place: PartData) -> Hashable:
    return use.owner(place, physical=True).identity, place.nop, place.cycle_time


MODES = Layout(
    "Failure modes",
    msg("Failures that no mode accounts for count as dangerous and undetected. Over 100 % gives no level."),
    [
        Column("part", msg("Part"), "", 28),
        Column("mode", msg("Failure mode"), "", 36),
        Column("share", msg("Share (%)")),
        Column("counts", msg("Dangerous, not excluded")),
        Column("detected", msg("Detected (%)")),
        Column("dangerous", msg("Dangerous share (%)"), "ISO 19014-2, 7.3.2"),
        Column("found", msg("Detected share (%)"), "ISO 19014-2, 7.3.2"),
    ],
)


def _shares(modes: Modes) -> list[tuple[str, Fraction | None]]:
    return [(mode.name, mode.share) for mode in modes]


def _highest_dangerous_share(analysis: Analysis) -> Fraction:
    """The highest dangerous share in any list of modes between the component and the use."""
    harmless = (
        sum((mode.share or 0 for mode in modes if not mode.dangerous or mode.fault_exclusion), Fraction(0))
        for modes, _ in analysis.stages
    )
    return Fraction(100 - min(harmless))


class FailureModes:
    """Fills the sheet Failure modes, which sums each part's dangerous and detected shares."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.totals: dict[Hashable, Row] = {}

    def total_of(self, analysis: Analysis, part: str) -> Row:
        # A use may complete a list, but the shares stay those of the place that gave them.
        given = next(modes for modes, _ in analysis.stages if _shares(modes) == _shares(analysis.modes))
        lines, cell = [], self.sources.cell
        for mode, first in zip(analysis.modes, given, strict=True):
            name = msg("Mode '{mode}' of {part}", mode=mode.name, part=part)
            # By the object, since two modes may be written on one line.
            share = cell(Owner(id(first.origin), name), first, "share", mode.share or 0)
            counts = mode.dangerous and not mode.fault_exclusion
            detected = cell(Owner(id(mode.origin), name), mode, "detected", mode.detected) if counts else None
            lines.append((mode.name, share, grid.yes_or_no(counts), detected))
        if (key := tuple(lines)) not in self.totals:
            add = self.sources.book.add
            rows = [
                add(MODES, part=part, mode=name, share=share, counts=counts, detected=detected)
                for name, share, counts, detected in lines
            ]
            total = self.totals[key] = add(MODES, part=part, mode=msg("All together"))
            shares = span(rows, "share")
            total.calculate("share", grid.settled(f"SUM({shares})"))
            harmless = f'SUMIF({span(rows, "counts")},"no",{shares})'
            total.calculate("dangerous", f"IF({{share}}>100,NA(),{grid.settled(f'100-{harmless}')})")
            total.calculate("found", f"SUMPRODUCT({shares},{span(rows, 'detected')})/100")
        return self.totals[key]


PARTS = Layout(
    "Parts",
    msg(
        "One row for each use of a part. The values come from the sheet Inputs. "
        "An excluded part is in no sum."
    ),
    [
        Column("subsystem", msg("Subsystem"), "", 20),
        Column("channel", msg("Channel")),
        Column("part", msg("Part"), "", 34),
        Column("form", msg("Lifetime given as"), "", 22),
        Column("given", msg("Value given")),
        Column("dangerous", msg("Dangerous share (%)"), "ISO 19014-2, 7.2.4"),
        Column("nop", msg("nop (per year)")),
        Column("mttfd", msg("MTTFd (years)"), "ISO 13849-1, Annex C", tool=msg("Tool's MTTFd (years)")),
        Column("t10d", msg("T10d (years)"), "ISO 13849-1, C.4", tool=msg("Tool's T10d (years)")),
        Column("dc_form", msg("DC given as"), "", 26),
        Column("dc", msg("DC (%)"), "ISO 19014-2, 7.3", tool=msg("Tool's DC (%)")),
        grid.AGREEMENT,
        Column("qty", msg("Quantity"), "", 9),
        Column("rate", msg("Quantity / MTTFd (per year)"), "ISO 13849-1, D.1"),
        Column("detected", msg("Quantity × DC / MTTFd"), "ISO 13849-1, E.2"),
        Column("technology", msg("Technology")),
        Column("complex", msg("Complex"), "", 9),
        Column("well_tried", msg("Well-tried"), "", 9),
        Column("software", msg("Software level"), grid.RANKS),
    ],
)
FROM_HSR = msg("HSR score")
# By the key that gives the lifetime: the MTTFd, or the T10d of a part that wears.
_LIFETIMES = {
    "mttfd": "{given}",
    "mttf": "{given}*100/{dangerous}",
    "mtbf": "{given}*100/{dangerous}",
    "lambda_d": "1/({given}*8760)",
    "b10d": "{given}/{nop}",
    "b10": "{given}*100/{dangerous}/{nop}",
}
_PASSED = "SUMPRODUCT(--(ROUND({nop}/Seldom_Limits,13)>=1))"
_SELDOM = f"IF({_PASSED}<ROWS(Seldom_Limits),INDEX(Seldom_Years,{_PASSED}+1),{{given}})"


class Parts:
    """Fills the sheet Parts, with one row for each use of a part."""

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
            part=part_text(part),
            technology=part.technology,
            complex=grid.yes_or_no(part.complex),
        )
        machine = self.sources.machine
        analysis = analysis_of(use.written, machine.case, Worksheet(machine.tables, use.subsystem.id))
        if result.mttfd or result.t10d:
            self._lifetime(row, use, result, analysis)
        if result.mttfd:
            row.compare("dc", self._dc(row, use, part, analysis, hsr_dc), result.dc)
            self._weights(row, use, result)
        elif result.excluded:
            excluded, form = msg("Excluded"), row.cells.get("form")
            row.cells["form"] = listed([excluded, form], "; ") if isinstance(form, Message) else excluded
        if levels := self._software(use):
            ranks = ",".join(dict.fromkeys(grid.rank_of_input(level.text) for level in levels))
            row.calculate("software", f"MIN({ranks})", part.software.level.rank if part.software else None)
        return row

    def _lifetime(self, row: Row, use: Use, result: PartResult, analysis: Analysis) -> None:
        part = result.part
        keys = LIFETIME_KEYS if result.mttfd else ("b10d", "b10", "typical")
        key = next(key for key in keys if getattr(part, key))
        if key == "typical":
            lifetime = self._typical(row, part, wears=result.t10d is not None)
        else:
            declared, lifetime = part.declared_keys()[key], _LIFETIMES[key]
            row.cells["form"] = listed([declared.label, declared.unit.name if declared.unit else ""])
            row.cells["given"] = self.sources.of_part(use, use.giving(key)[-1], key, getattr(part, key))
        if "{dangerous}" in lifetime:
            row.cells["dangerous"] = self._dangerous(use, part, key, analysis)
        if "{nop}" in lifetime:
            row.cells["nop"] = self.operations.of(use)
        if result.t10d:
            row.compare("t10d", lifetime, result.t10d)
        if result.mttfd:
            row.compare("mttfd", "{t10d}*10" if result.t10d else lifetime, result.mttfd)

    def _typical(self, row: Row, part: Part, *, wears: bool) -> str:
        kind = str(find_choice(part.typical or "", self.sources.machine.tables["typical"].row_names))
        row.cells["form"] = msg("Typical {figure}: {kind}", figure="B10d" if wears else "MTTFd", kind=kind)
        row.cells["given"] = self.sources.tables.rows["typical"][(kind,)].link("b10d" if wears else "mttfd")
        if wears:
            return "{given}/{nop}"
        return _SELDOM if kind == "hydraulic" and (part.nop or part.cycle_time) else "{given}"

    def _dangerous(self, use: Use, part: Part, key: str, analysis: Analysis) -> Formula:
        stated = self._stated_dangerous(use, next(iter(use.giving("dangerous")), use.giving(key)[-1]))
        counted, least = part.dangerous or Fraction(50), self._shares_below(use)
        if not analysis.stages:
            return Formula(f"MAX({stated.text},{','.join(least)})", counted) if least else stated
        if analysis.gives_dc:
            least.append(self.modes.total_of(analysis, part.label).at("dangerous"))
        if not analysis.gives_dc or len(analysis.stages) > 1:
            least.append(repr(float(min(_highest_dangerous_share(analysis), counted))))
            what = msg(
                "The least dangerous share that the failure modes of {part} allow is fixed.",
                part=part_text(part),
            )
            leave_out(self.sources.book, use.subsystem.id, what)
        return Formula(f"MAX({stated.text},{','.join(least)})", counted)

    def _shares_below(self, use: Use) -> list[str]:
        """The cells of the shares that this use may not go under, since it has no source of its own."""
        cells = []
        for upper, lower in pairwise(use.giving("dangerous")):
            if has_own_source(upper, lower):
                break
            cells.append(self._stated_dangerous(use, lower).text)
        return cells

    def _stated_dangerous(self, use: Use, place: PartData) -> Formula:
        return self.sources.of_part(use, place, "dangerous", place.dangerous or 50)

    def _dc(self, row: Row, use: Use, part: Part, analysis: Analysis, hsr_dc: Formula | None) -> str:
        if denies_detection(part.dc_justification):
            row.cells["dc_form"] = msg("Denied by its justification")
            return "0"
        if part.failure_modes:
            row.cells["dc_form"] = msg("Failure modes")
            total = self.modes.total_of(analysis, part.label)
            return f"IF({total.at('dangerous')}=0,0,MIN(99,{total.at('found')}/{total.at('dangerous')}*100))"
        if part.dc is None and not part.dc_measure and hsr_dc and part.technology == "hydraulic":
            row.cells["dc_form"] = FROM_HSR
            return f"MIN(99,{hsr_dc.text})"
        tables = self.sources.tables
        measure = find_choice(part.dc_measure or "", self.sources.machine.tables["dc-measures"].row_names)
        row.cells["dc_form"] = measure or (msg("Number") if part.dc is not None else msg("None claimed"))
        if measure and part.dc is None:
            return f"MIN(99,{tables.at('dc-measures', measure, 'to')})"
        place = use.written if part.dc is None else use.giving("dc")[0]
        stated = self.sources.of_part(use, place, "dc", part.dc or 0, physical=False)
        dc = f"MIN(99,{stated.text})"
        if not measure:
            return dc
        least, most = (tables.at("dc-measures", measure, end) for end in ("from", "to"))
        return f"IF(AND({dc}<={most},OR({least}={most},{dc}>={least})),{dc},NA())"

    def _weights(self, row: Row, use: Use, result: PartResult) -> None:
        part, category = result.part, use.subsystem.category
        row.cells["qty"] = part.qty
        if "qty" in use.written.model_fields_set:
            row.cells["qty"] = self.sources.of_part(use, use.written, "qty", part.qty, physical=False)
        row.calculate("rate", "{qty}/{mttfd}", result.failure_rate)
        row.calculate("detected", "{rate}*{dc}", result.detected_rate)
        if category is Category.ONE or (category is Category.TWO_M and part.technology == "hydraulic"):
            place = next(iter(use.giving("well_tried")), use.written)
            claimed = grid.yes_or_no(bool(part.well_tried))
            row.cells["well_tried"] = self.sources.of_part(use, place, "well_tried", claimed, physical=False)

    def _software(self, use: Use) -> list[Formula]:
        """The cells of a use's software levels. A use that states none has those of the part's other uses."""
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
            self.sources.of_part(use, place, "software", str(place.software.level))
            for place in use.places
            if place.software
        ]
