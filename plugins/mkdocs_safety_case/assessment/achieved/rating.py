"""The PFHd of a design that meets its category, and its level under both ratings."""

from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.results.subsystem_results import Rating
from mkdocs_safety_case.assessment.worksheet import Worksheet, level_text
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.levels import Category, Level, lowest
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import (
    AND,
    Figure,
    Given,
    Message,
    Percent,
    PerHour,
    Years,
    formula,
    listed,
    msg,
)
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.model.tables import Cell
from mkdocs_safety_case.standards import bands, formulas
from mkdocs_safety_case.standards.names import name_of

_ANNEX_K = "ISO 13849-1, Annex K"
# The table was not read from the standard, so the working must not say that it was.
_PFHD_TABLE = f"PFHd table, after {_ANNEX_K}"


def rate(design: Design, machine: Machine, sheet: Worksheet) -> Rating:
    """Rates the design both by table and by PFHd. The level is that of the rating that the machine chose."""
    # Each rating has a sheet of its own, since the level rests only on the cells of the one chosen.
    table_sheet, pfhd_sheet = sheet.aside(), sheet.aside()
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
            cap = msg("at most {level}, the band of the raised PFHd", level=level_text(band))
            working = listed([working, cap], "; ")
        sheet.step(msg("Level by table"), working, level_text(level), "ISO 13849-1, Table 6")
    else:
        level, other = by_pfhd, by_table
        sheet.cells += pfhd_sheet.cells
        if is_2m:
            sheet.cells += table_sheet.cells
        working = msg(
            "The PFHd lies in band {band}; category {category} allows {level}",
            band=level_text(band),
            category=design.category,
            level=level_text(ceiling),
        )
        sheet.step(msg("Level by PFHd"), working, level_text(level), "ISO 13849-1, Table 3")
    if Level.E in (level, other) and _relies_on_the_process(design, sheet):
        level, other = lowest([level, Level.D]), lowest([other, Level.D])
    return Rating(level, other, pfhd, frozenset(pfhd_sheet.cells))


def _table_level(design: Design, sheet: Worksheet) -> tuple[Level | None, Message]:
    cell = formulas.table_rating(sheet, design.category, design.mttfd_in_band, design.dcavg_in_band)
    band = name_of(str(bands.band_of(sheet, bands.MTTFD, design.mttfd_in_band)))
    working = [msg("Category {category}, MTTFd {band}", category=design.category, band=band)]
    if design.category.has_diagnostics:
        band = name_of(str(bands.band_of(sheet, bands.DC, design.dcavg_in_band)))
        working.append(msg("DCavg {band}", band=band))
    return cell.level if cell else None, listed(working)


def _relies_on_the_process(design: Design, sheet: Worksheet) -> bool:
    for part in (result.part for channel in design.functional for result in channel.parts if result.dc):
        if part.dc_measure and find_choice(part.dc_measure, ["process"]):
            message = msg(
                "Faults of {part} are detected by the process alone, which is not enough for e. "
                "Add another measure.",
                part=part.label,
            )
            sheet.report_part(Code.PROCESS_DETECTION, part, "dc_measure", message)
            label, working = msg("Detection by the process"), msg("Not enough for level e")
            sheet.step(label, working, msg("at most d"), "ISO 13849-1, Annex E")
            return True
    return False


def _pfhd(design: Design, machine: Machine, sheet: Worksheet) -> tuple[Fraction | None, bool]:
    """The PFHd, and whether a penalty has raised it."""
    if not design.category.has_diagnostics:
        untested = formulas.untested_pfhd(design.mttfd)
        working = formula("1 / ({mttfd} × 8760)", mttfd=Figure(design.mttfd))
        sheet.step(msg("PFHd"), working, PerHour(untested), _ANNEX_K)
        return untested, False
    pfhd, time = _from_table(design, machine, sheet), machine.mission_time
    slow = formulas.slow_test_factor(design.subsystem.test_rate if design.category.is_tested else None)
    long = formulas.long_mission_factor(time)
    for factor, reason, clause in (
        (slow, msg("Fewer than 100 tests per demand"), f"{_ANNEX_K}, note"),
        (long, msg("Mission time of {time}", time=Years(time)), "IFA Report 2/2017e, Annex G"),
    ):
        if pfhd and factor != 1:
            working = formula("{why}: {pfhd} × {by}", why=reason, pfhd=PerHour(pfhd), by=Given(factor))
            pfhd *= factor
            sheet.step(msg("PFHd raised"), working, PerHour(pfhd), clause)
    return pfhd, slow != 1 or long != 1


def _from_table(design: Design, machine: Machine, sheet: Worksheet) -> Fraction | None:
    # The border tolerance gives a DCavg its band, but not that band's PFHd (IFA Report 2/2017e, 6.5.5).
    tolerated = design.dcavg_in_band != design.dcavg
    category = Category.THREE if tolerated and design.category is Category.FOUR else design.category
    column = formulas.column_of(sheet, category, design.dcavg)
    if (found := _in_column(column, design, sheet)) is None:
        working = msg("Column {column} has no value at {mttfd}", column=column, mttfd=Years(design.mttfd))
        sheet.step(msg("PFHd"), working, msg("none"), _PFHD_TABLE)
        return None
    pfhd, working = found
    sheet.step(msg("PFHd"), working, PerHour(pfhd), _PFHD_TABLE)
    return _interpolated(pfhd, column, design, sheet) if machine.interpolate_dc or tolerated else pfhd


def _in_column(column: str, design: Design, sheet: Worksheet) -> tuple[Fraction, Message] | None:
    """The PFHd that a column of the table gives for the design's MTTFd, and how it was read."""
    mttfd, border = design.mttfd, design.mttfd_in_band
    if found := formulas.pfhd_in_column(sheet, column, mttfd):
        return found[0], _rows_read(column, found[1])
    # Within the border tolerance, but before the column's first row.
    if found := formulas.pfhd_in_column(sheet, column, border):
        pfhd, rows = found[0] * border / mttfd, _rows_read(column, found[1])
        return pfhd, formula("{rows} × {border} / {own}", rows=rows, border=Figure(border), own=Figure(mttfd))
    return None


def _rows_read(column: str, cells: list[Cell]) -> Message:
    rows = [msg("{row} years ({pfhd})", row=cell.key[0], pfhd=PerHour(cell.number)) for cell in cells]
    if len(rows) == 1:
        return msg("Column {column}, row {row}", column=column, row=rows[0])
    return msg("Column {column}, log-log between {rows}", column=column, rows=listed(rows, AND))


def _interpolated(pfhd: Fraction, column: str, design: Design, sheet: Worksheet) -> Fraction:
    """The PFHd between this column and the next, by where the DCavg lies between them."""
    towards, mttfd, dc = formulas.next_column(sheet, column), Years(design.mttfd), design.dcavg
    if towards is None or dc <= towards[1]:
        return pfhd
    column, start, end = towards
    if (found := _in_column(column, design, sheet)) is None:
        working = msg("The next column, {column}, has no value at {mttfd}", column=column, mttfd=mttfd)
        sheet.step(msg("PFHd not interpolated"), working, PerHour(pfhd), _PFHD_TABLE)
        return pfhd
    further, working = found
    sheet.step(msg("PFHd at the next DC"), working, PerHour(further), _PFHD_TABLE)
    between = pfhd + (further - pfhd) * (min(dc, end) - start) / (end - start)
    working = msg("Linear between DC {a} and {b}, at {dc}", a=Percent(start), b=Percent(end), dc=Percent(dc))
    sheet.step(msg("PFHd interpolated"), working, PerHour(between), "IFA Report 2/2017e")
    return between
