"""A part's MTTFd, from whichever data it has."""

from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given, rate
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.standards import lifetimes


class Lifetime(NamedTuple):
    mttfd: Fraction | None
    working: str = ""
    t10d: Fraction | None = None


class _UnusableError(Exception):
    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def part_lifetime(part: Part, machine: Machine, sheet: Worksheet) -> Lifetime:
    if part.dangerous is not None and not (part.mttf or part.mtbf or part.b10):
        message = (
            f"{part.label}: 'dangerous' is not used, as the lifetime given is the dangerous one. Remove it."
        )
        sheet.report(Code.IGNORED_VALUE, part.at("dangerous"), message)
    try:
        return _lifetime(part, machine, sheet)
    except _UnusableError as error:
        sheet.report(Code.INVALID_PART, part.at(error.key), f"{part.label}: {error}")
        return Lifetime(None)


def _lifetime(part: Part, machine: Machine, sheet: Worksheet) -> Lifetime:
    if part.mttfd:
        return Lifetime(part.mttfd, "As given")
    if part.lambda_d:
        return Lifetime(lifetimes.mttfd_from_rate(part.lambda_d), f"1 / (λd {rate(part.lambda_d)} × 8760)")
    if part.b10d:
        return _wearing(part.b10d, f"B10d {given(part.b10d)}", part, machine)
    if part.b10:
        share = _dangerous_share(part)
        working = f"B10 {given(part.b10)} / {given(share)} % dangerous"
        return _wearing(lifetimes.dangerous_only(part.b10, share), working, part, machine)
    if mean_time := part.mttf or part.mtbf:
        share = _dangerous_share(part)
        working = f"{'MTTF' if part.mttf else 'MTBF'} {given(mean_time)} years / {given(share)} % dangerous"
        return Lifetime(lifetimes.dangerous_only(mean_time, share), working)
    return _typical(str(part.typical), part, machine, sheet)


def _dangerous_share(part: Part) -> Fraction:
    if part.dangerous is None:
        return lifetimes.DEFAULT_DANGEROUS_SHARE
    if part.dangerous == 0:
        raise _UnusableError(
            "dangerous", "no dangerous failures at all is a fault_exclusion. Justify it as one."
        )
    if part.dangerous < lifetimes.DEFAULT_DANGEROUS_SHARE and not (part.source and part.source.justified):
        raise _UnusableError(
            "dangerous", "a dangerous share under 50 % needs a source, such as an FMEA. Add it."
        )
    return part.dangerous


def _operations(part: Part, machine: Machine) -> tuple[Fraction, str] | None:
    if part.nop and part.cycle_time:
        raise _UnusableError("cycle_time", "nop and cycle_time are both given. Keep one of them.")
    if part.nop:
        return part.nop, f"nop {given(part.nop)}"
    if not part.cycle_time:
        return None
    if machine.hours_per_year is None:
        raise _UnusableError(
            "cycle_time", "cycle_time needs days_per_year and hours_per_day. Add them to machine.md."
        )
    nop = lifetimes.operations_per_year(machine.hours_per_year, part.cycle_time)
    return nop, f"nop {given(nop)} [{given(machine.hours_per_year)} h × 3600 / {given(part.cycle_time)} s]"


def _wearing(b10d: Fraction, working: str, part: Part, machine: Machine) -> Lifetime:
    operations = _operations(part, machine)
    if operations is None:
        raise _UnusableError("", "a lifetime in cycles needs nop or cycle_time. Add one of them.")
    nop, nop_working = operations
    mttfd = lifetimes.mttfd_from_cycles(b10d, nop)
    return Lifetime(mttfd, f"{working} / (0.1 × {nop_working})", lifetimes.t10d(b10d, nop))


def _typical(name: str, part: Part, machine: Machine, sheet: Worksheet) -> Lifetime:
    kind = find_choice(name, sheet.rows("typical"))
    if kind is None:
        raise _UnusableError("typical", not_a_choice(name, sheet.rows("typical")))
    mttfd = sheet.cell("typical", kind, "mttfd")
    if mttfd.is_blank:
        b10d = sheet.cell("typical", kind, "b10d").number
        return _wearing(b10d, f"Typical ({kind}) B10d {given(b10d)}", part, machine)
    operations = _operations(part, machine) if kind == "hydraulic" else None
    if operations and (longer := lifetimes.seldom_operated_hydraulic(sheet, operations[0])):
        return Lifetime(longer, f"Typical ({kind}) at {operations[1]}")
    return Lifetime(mttfd.number, f"Typical ({kind})")
