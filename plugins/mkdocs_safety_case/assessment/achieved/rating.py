"""The PFHd of a design that meets its category, and its level under both ratings."""

from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystem_results import Rating
from mkdocs_safety_case.assessment.worksheet import Worksheet, level_text
from mkdocs_safety_case.model import display
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.levels import Category, Level, lowest
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import Cell
from mkdocs_safety_case.standards import bands, formulas

_ANNEX_K = "ISO 13849-1, Annex K"
# The table was not read from the standard, so the working must not say that it was.
_PFHD_TABLE = f"PFHd table, after {_ANNEX_K}"


def rate(design: Design, machine: Machine, sheet: Worksheet) -> Rating:
    # Each rating has a sheet of its own, since the level rests only on the cells of the one chosen.
    table_sheet, pfhd_sheet = (
        Worksheet(sheet.tables, sheet.record_id),
        Worksheet(sheet.tables, sheet.record_id),
    )
    pfhd, penalised = _pfhd(design, machine, pfhd_sheet)
    sheet.steps += pfhd_sheet.steps
    band = bands.level_of_pfhd(pfhd_sheet, pfhd) if pfhd else None
    table_level, working = _table_level(design, table_sheet)
    is_2m = design.category is Category.TWO_M
    ceiling = table_level if is_2m else formulas.CEILINGS.get(design.category, Level.E)
    by_table = lowest([table_level, band]) if penalised else table_level
    by_pfhd = lowest([band, ceiling])
    if machine.rating == "table":
        level, other = by_table, by_pfhd
        sheet.cells += table_sheet.cells
        if penalised:
            sheet.cells += pfhd_sheet.cells
            working += f"; at most {level_text(band)}, the band of the raised PFHd"
        sheet.step("Level by table", working, level_text(level), "ISO 13849-1, Table 6")
    else:
        level, other = by_pfhd, by_table
        sheet.cells += pfhd_sheet.cells
        if is_2m:
            sheet.cells += table_sheet.cells
        working = (
            f"The PFHd lies in band {level_text(band)}; "
            f"category {design.category} allows {level_text(ceiling)}"
        )
        sheet.step("Level by PFHd", working, level_text(level), "ISO 13849-1, Table 3")
    if Level.E in (level, other) and _relies_on_the_process(design, sheet):
        level, other = lowest([level, Level.D]), lowest([other, Level.D])
    return Rating(level, other, pfhd, frozenset(pfhd_sheet.cells))


def _table_level(design: Design, sheet: Worksheet) -> tuple[Level | None, str]:
    cell = formulas.table_rating(sheet, design.category, design.mttfd_in_band, design.dcavg_in_band)
    working = f"Category {design.category}, MTTFd {bands.band_of(sheet, bands.MTTFD, design.mttfd_in_band)}"
    if design.category.has_diagnostics:
        working += f", DCavg {bands.band_of(sheet, bands.DC, design.dcavg_in_band)}"
    return cell.level if cell else None, working


def _relies_on_the_process(design: Design, sheet: Worksheet) -> bool:
    for result in (result for channel in design.functional for result in channel.parts):
        if result.dc and find_choice(result.part.dc_measure or "", ["process"]):
            message = (
                f"Faults of {result.part.label} are detected by the process "
                "alone, which is not enough for e. Add another measure."
            )
            sheet.report(Code.PROCESS_DETECTION, result.part.at("dc_measure"), message)
            sheet.step(
                "Detection by the process", "Not enough for level e", "at most d", "ISO 13849-1, Annex E"
            )
            return True
    return False


def _pfhd(design: Design, machine: Machine, sheet: Worksheet) -> tuple[Fraction | None, bool]:
    """The PFHd, and whether a penalty has raised it."""
    if not design.category.has_diagnostics:
        untested = formulas.untested_pfhd(design.mttfd)
        sheet.step("PFHd", f"1 / ({display.figure(design.mttfd)} × 8760)", display.rate(untested), _ANNEX_K)
        return untested, False
    pfhd = _from_table(design, machine, sheet)
    penalties = [
        (
            formulas.slow_test_factor(design.subsystem.test_rate if design.category.is_tested else None),
            "Fewer than 100 tests per demand",
            f"{_ANNEX_K}, note",
        ),
        (
            formulas.long_mission_factor(machine.mission_time),
            f"Mission time of {display.years(machine.mission_time)}",
            "IFA Report 2/2017e, Annex G",
        ),
    ]
    for factor, reason, clause in penalties:
        if pfhd and factor != 1:
            working = f"{reason}: {display.rate(pfhd)} × {display.given(factor)}"
            pfhd *= factor
            sheet.step("PFHd raised", working, display.rate(pfhd), clause)
    return pfhd, any(factor != 1 for factor, _, _ in penalties)


def _rows_read(cells: list[Cell]) -> str:
    rows = " and ".join(f"{cell.key[0]} years ({display.rate(cell.number)})" for cell in cells)
    return f"Column {cells[0].key[1]}, " + (f"log-log between {rows}" if len(cells) > 1 else f"row {rows}")


def _in_column(column: str, design: Design, sheet: Worksheet) -> tuple[Fraction, str] | None:
    if found := formulas.pfhd_in_column(sheet, column, design.mttfd):
        return found[0], _rows_read(found[1])
    # Within the border tolerance, but before the column's first row.
    if found := formulas.pfhd_in_column(sheet, column, design.mttfd_in_band):
        factor = f"{display.figure(design.mttfd_in_band)} / {display.figure(design.mttfd)}"
        return found[0] * design.mttfd_in_band / design.mttfd, f"{_rows_read(found[1])} × {factor}"
    return None


def _from_table(design: Design, machine: Machine, sheet: Worksheet) -> Fraction | None:
    # The border tolerance gives a DCavg its band, but not that band's PFHd (IFA Report 2/2017e, 6.5.5).
    tolerated = design.dcavg_in_band != design.dcavg
    category = Category.THREE if tolerated and design.category is Category.FOUR else design.category
    column = formulas.column_of(sheet, category, design.dcavg)
    found = _in_column(column, design, sheet)
    if found is None:
        working = f"Column {column} has no value at {display.years(design.mttfd)}"
        sheet.step("PFHd", working, "none", _PFHD_TABLE)
        return None
    pfhd, working = found
    sheet.step("PFHd", working, display.rate(pfhd), _PFHD_TABLE)
    return _interpolated(pfhd, column, design, sheet) if machine.interpolate_dc or tolerated else pfhd


def _interpolated(pfhd: Fraction, column: str, design: Design, sheet: Worksheet) -> Fraction:
    towards = formulas.next_column(sheet, column)
    if towards is None or design.dcavg <= towards[1]:
        return pfhd
    next_column, start, end = towards
    found = _in_column(next_column, design, sheet)
    if found is None:
        working = f"The next column, {next_column}, has no value at {display.years(design.mttfd)}"
        sheet.step("PFHd not interpolated", working, display.rate(pfhd), _PFHD_TABLE)
        return pfhd
    further, working = found
    sheet.step("PFHd at the next DC", working, display.rate(further), _PFHD_TABLE)
    between = pfhd + (further - pfhd) * (min(design.dcavg, end) - start) / (end - start)
    working = (
        f"Linear between DC {display.percent(start)} and "
        f"{display.percent(end)}, at {display.percent(design.dcavg)}"
    )
    sheet.step("PFHd interpolated", working, display.rate(between), "IFA Report 2/2017e")
    return between
