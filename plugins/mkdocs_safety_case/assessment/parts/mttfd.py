"""A part's MTTFd, from whichever data it has."""

from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.parts.operations import UnusableError, stated_operations
from mkdocs_safety_case.assessment.results.parts import Operations
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import given, rate
from mkdocs_safety_case.model.hardware import Part
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.standards import lifetimes
from mkdocs_safety_case.standards.names import name_of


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
        return Lifetime(lifetimes.mttfd_from_rate(part.lambda_d), f"1 / (λd {rate(part.lambda_d)} × 8760)")
    if part.b10d or part.b10:
        return _from_cycles(part, context)
    if mean_time := part.mttf or part.mtbf:
        share = _dangerous_share(part)
        working = f"{'MTTF' if part.mttf else 'MTBF'} {given(mean_time)} years / {given(share)} % dangerous"
        return Lifetime(lifetimes.dangerous_only(mean_time, share), working)
    return _typical(str(part.typical), part, context, sheet)


def _from_cycles(part: Part, context: Context) -> Lifetime:
    if part.b10d:
        return _wearing(part.b10d, f"B10d {given(part.b10d)}", part, context)
    b10, share = part.b10 or Fraction(0), _dangerous_share(part)
    working = f"B10 {given(b10)} / {given(share)} % dangerous"
    return _wearing(lifetimes.dangerous_only(b10, share), working, part, context)


def _dangerous_share(part: Part) -> Fraction:
    if part.dangerous is None:
        return lifetimes.DEFAULT_DANGEROUS_SHARE
    if part.dangerous == 0:
        raise UnusableError(
            "dangerous", "no dangerous failures at all is a fault_exclusion. Justify it as one."
        )
    if part.dangerous < lifetimes.DEFAULT_DANGEROUS_SHARE and not (part.source and part.source.justified):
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
    mttfd = lifetimes.mttfd_from_cycles(b10d, operations.nop)
    return Lifetime(mttfd, f"{working} / (0.1 × {operations.working})", lifetimes.t10d(b10d, operations.nop))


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
    if operations and (longer := lifetimes.seldom_operated_hydraulic(sheet, operations.nop)):
        return Lifetime(longer, f"Typical ({name_of(kind)}) at {operations.working}")
    return Lifetime(mttfd.number, f"Typical ({name_of(kind)})")
