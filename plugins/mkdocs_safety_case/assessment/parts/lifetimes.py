"""A part's MTTFd, from whichever data it has."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.results.subsystem_results import Operations
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given, rate
from mkdocs_safety_case.model.hardware import Part, PartData
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.standards import formulas
from mkdocs_safety_case.standards.names import name_of


class UnusableError(Exception):
    """A part's data give no figure, for a reason that lies in `key`."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def stated_operations(part: PartData, machine: Machine) -> Operations | None:
    if part.nop and part.cycle_time:
        raise UnusableError("cycle_time", "nop and cycle_time are both given. Keep one of them.")
    if part.nop:
        return Operations(part.nop, f"nop {given(part.nop)}")
    if not part.cycle_time:
        return None
    if part.cycle_time >= formulas.DAY_IN_SECONDS and machine.days_per_year:
        days = part.cycle_time / formulas.DAY_IN_SECONDS
        nop = machine.days_per_year / days
        return Operations(
            nop, f"nop {given(nop)} [{given(machine.days_per_year)} working days / {given(days)}]"
        )
    if machine.hours_per_year is None:
        raise UnusableError(
            "cycle_time", "cycle_time needs days_per_year and hours_per_day. Add them to machine.md."
        )
    nop = formulas.operations_per_year(machine.hours_per_year, part.cycle_time)
    return Operations(
        nop, f"nop {given(nop)} [{given(machine.hours_per_year)} h × 3600 / {given(part.cycle_time)} s]"
    )


def total_of(uses: Sequence[Operations]) -> Operations | None:
    """Given once, or alike everywhere, that is the total. Uses that differ each give their own share."""
    if len({use.nop for use in uses}) < 2:
        return uses[0] if uses else None
    nop = sum((use.nop for use in uses), Fraction(0))
    terms = " + ".join(given(use.nop) for use in uses) if len(uses) <= 10 else f"{len(uses)} uses"
    return Operations(nop, f"nop {given(nop)} [all uses: {terms}]")


class Lifetime(NamedTuple):
    mttfd: Fraction | None
    working: str = ""
    t10d: Fraction | None = None


_NOT_ELECTRONIC = ("mechanical", "hydraulic", "pneumatic")


def part_lifetime(part: Part, context: Context, sheet: Worksheet) -> Lifetime:
    if part.dangerous is not None and not (part.mttf or part.mtbf or part.b10):
        message = (
            f"{part.label}: 'dangerous' is not used, as the lifetime given is the dangerous one. Remove it."
        )
        sheet.report(Code.IGNORED_VALUE, part.at("dangerous"), message)
    try:
        return _lifetime(part, context, sheet)
    except UnusableError as error:
        sheet.report(Code.INVALID_PART, part.at(error.key), f"{part.label}: {error}")
        return Lifetime(None)


def wear_limit(part: Part, context: Context, sheet: Worksheet) -> Fraction | None:
    """The T10d of a part that counts in no sum, but must still be replaced."""
    # The level does not rest on the tables read here.
    aside = Worksheet(sheet.tables, sheet.record_id)
    kind = find_choice(part.typical or "", aside.rows("typical"))
    try:
        if part.b10d or part.b10:
            return _from_cycles(part, context).t10d
        if kind and aside.cell("typical", kind, "mttfd").is_blank:
            return _typical(kind, part, context, aside).t10d
    except UnusableError as error:
        message = f"{part.label} wears, and its time to be replaced is not known: {error}"
        sheet.report(Code.WEAR_UNKNOWN, part.at(error.key), message)
    return None


def _lifetime(part: Part, context: Context, sheet: Worksheet) -> Lifetime:
    if part.mttfd:
        return Lifetime(part.mttfd, "As given")
    if part.lambda_d:
        return Lifetime(formulas.mttfd_from_rate(part.lambda_d), f"1 / (λd {rate(part.lambda_d)} × 8760)")
    if part.b10d or part.b10:
        return _from_cycles(part, context)
    if mean_time := part.mttf or part.mtbf:
        share = _dangerous_share(part)
        working = f"{'MTTF' if part.mttf else 'MTBF'} {given(mean_time)} years / {given(share)} % dangerous"
        return Lifetime(formulas.dangerous_only(mean_time, share), working)
    return _typical(str(part.typical), part, context, sheet)


def _from_cycles(part: Part, context: Context) -> Lifetime:
    if part.b10d:
        return _wearing(part.b10d, f"B10d {given(part.b10d)}", part, context)
    b10, share = part.b10 or Fraction(0), _dangerous_share(part)
    working = f"B10 {given(b10)} / {given(share)} % dangerous"
    return _wearing(formulas.dangerous_only(b10, share), working, part, context)


def _dangerous_share(part: Part) -> Fraction:
    if part.dangerous is None:
        return formulas.DEFAULT_DANGEROUS_SHARE
    if part.dangerous == 0:
        raise UnusableError(
            "dangerous", "no dangerous failures at all is a fault_exclusion. Justify it as one."
        )
    if part.dangerous < formulas.DEFAULT_DANGEROUS_SHARE and not (part.source and part.source.justified):
        raise UnusableError(
            "dangerous", "a dangerous share under 50 % needs a source, such as an FMEA. Add it."
        )
    return part.dangerous


def _operations(part: Part, context: Context) -> Operations | None:
    """They belong to the physical part, so those of all its uses count."""
    own, physical = stated_operations(part, context.machine), context.physical(part)
    total = physical.operations if physical else None
    return own if total is None or (own and own.nop >= total.nop) else total


def _wearing(b10d: Fraction, working: str, part: Part, context: Context) -> Lifetime:
    operations = _operations(part, context)
    if operations is None:
        raise UnusableError("", "a lifetime in cycles needs nop or cycle_time. Add one of them.")
    mttfd = formulas.mttfd_from_cycles(b10d, operations.nop)
    return Lifetime(mttfd, f"{working} / (0.1 × {operations.working})", formulas.t10d(b10d, operations.nop))


def _typical(name: str, part: Part, context: Context, sheet: Worksheet) -> Lifetime:
    kind = find_choice(name, sheet.rows("typical"))
    if kind is None:
        raise UnusableError("typical", not_a_choice(name, sheet.rows("typical")))
    if part.complex and kind in _NOT_ELECTRONIC:
        raise UnusableError(
            "typical", f"the value for a {kind} part does not hold for a complex one. Give its own."
        )
    mttfd = sheet.cell("typical", kind, "mttfd")
    if mttfd.is_blank:
        b10d = sheet.cell("typical", kind, "b10d").number
        return _wearing(b10d, f"Typical ({name_of(kind)}) B10d {given(b10d)}", part, context)
    # Here few operations earn more, so those that only another use gives do not count.
    seldom = kind == "hydraulic" and (part.nop or part.cycle_time)
    operations = _operations(part, context) if seldom else None
    if operations and (longer := formulas.seldom_operated_hydraulic(sheet, operations.nop)):
        return Lifetime(longer, f"Typical ({name_of(kind)}) at {operations.working}")
    return Lifetime(mttfd.number, f"Typical ({name_of(kind)})")
