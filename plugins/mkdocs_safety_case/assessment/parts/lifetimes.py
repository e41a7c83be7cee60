"""A part's MTTFd, from whichever data it has."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from mkdocs_safety_case.assessment.results.subsystem_results import Operations
from mkdocs_safety_case.assessment.worksheet import Context, UnusableError, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Part, PartData
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.messages import (
    NO_MESSAGE,
    Given,
    Message,
    PerHour,
    formula,
    listed,
    msg,
    plural,
)
from mkdocs_safety_case.model.spelling import find_choice, not_a_choice
from mkdocs_safety_case.standards import formulas
from mkdocs_safety_case.standards.names import name_of


def stated_operations(part: PartData, machine: Machine) -> Operations | None:
    """The operations a year that these data give, as a number or by a cycle time."""
    if part.nop and part.cycle_time:
        raise UnusableError("cycle_time", msg("nop and cycle_time are both given"), msg("Keep one of them."))
    if part.nop:
        return Operations(part.nop, formula("nop {nop}", nop=Given(part.nop)))
    if not part.cycle_time:
        return None
    if part.cycle_time >= formulas.DAY_IN_SECONDS and machine.days_per_year:
        days = part.cycle_time / formulas.DAY_IN_SECONDS
        nop = machine.days_per_year / days
        how = msg("{days} working days / {cycle}", days=Given(machine.days_per_year), cycle=Given(days))
    elif (hours := machine.hours_per_year) is not None:
        nop = formulas.operations_per_year(hours, part.cycle_time)
        how = formula("{hours} h × 3600 / {cycle} s", hours=Given(hours), cycle=Given(part.cycle_time))
    else:
        reason = msg("cycle_time needs days_per_year and hours_per_day")
        raise UnusableError("cycle_time", reason, msg("Add them to machine.md."))
    return Operations(nop, formula("nop {nop} [{working}]", nop=Given(nop), working=how))


def total_of(uses: Sequence[Operations]) -> Operations | None:
    """A part's operations in all. Uses that differ are added up; uses that are alike each give the total."""
    if len({use.nop for use in uses}) < 2:
        return uses[0] if uses else None
    nop = sum((use.nop for use in uses), Fraction(0))
    terms = listed((Given(use.nop) for use in uses), " + ")
    if len(uses) > 10:
        terms = plural("{count} use", "{count} uses", len(uses))
    return Operations(nop, msg("nop {nop} [all uses: {terms}]", nop=Given(nop), terms=terms))


class Lifetime(NamedTuple):
    """A part's MTTFd with its working, and its T10d if it wears."""

    mttfd: Fraction | None
    working: Message = NO_MESSAGE
    t10d: Fraction | None = None


def part_lifetime(part: Part, context: Context, sheet: Worksheet) -> Lifetime:
    if part.dangerous is not None and not (part.mttf or part.mtbf or part.b10):
        problem = msg("'dangerous' is not used, as the lifetime given is the dangerous one. Remove it.")
        sheet.report_part(Code.IGNORED_VALUE, part, "dangerous", listed([part.label, problem], ": "))
    try:
        return _lifetime(part, context, sheet)
    except UnusableError as error:
        sheet.report_part(Code.INVALID_PART, part, error.key, listed([part.label, error.message], ": "))
        return Lifetime(None)


def wear_limit(part: Part, context: Context, sheet: Worksheet) -> Fraction | None:
    """The T10d of a part that counts in no sum, but must still be replaced."""
    aside = sheet.aside()
    kind = find_choice(part.typical or "", aside.rows("typical"))
    try:
        if part.b10d or part.b10:
            return _from_cycles(part, context).t10d
        if kind and aside.cell("typical", kind, "mttfd").is_blank:
            return _typical(kind, part, context, aside).t10d
    except UnusableError as error:
        problem = msg("{part} wears, and its time to be replaced is not known", part=part.label)
        sheet.report_part(Code.WEAR_UNKNOWN, part, error.key, listed([problem, error.message], ": "))
    return None


def _lifetime(part: Part, context: Context, sheet: Worksheet) -> Lifetime:
    if part.mttfd:
        return Lifetime(part.mttfd, msg("As given"))
    if part.lambda_d:
        working = formula("1 / (λd {rate} × 8760)", rate=PerHour(part.lambda_d))
        return Lifetime(formulas.mttfd_from_rate(part.lambda_d), working)
    if part.b10d or part.b10:
        return _from_cycles(part, context)
    if mean_time := part.mttf or part.mtbf:
        key, share = "MTTF" if part.mttf else "MTBF", _dangerous_share(part)
        working = msg(
            "{key} {time} years / {share} % dangerous", key=key, time=Given(mean_time), share=Given(share)
        )
        return Lifetime(formulas.dangerous_only(mean_time, share), working)
    return _typical(str(part.typical), part, context, sheet)


def _from_cycles(part: Part, context: Context) -> Lifetime:
    if part.b10d:
        return _wearing(part.b10d, formula("B10d {cycles}", cycles=Given(part.b10d)), part, context)
    b10, share = part.b10 or Fraction(0), _dangerous_share(part)
    working = msg("B10 {cycles} / {share} % dangerous", cycles=Given(b10), share=Given(share))
    return _wearing(formulas.dangerous_only(b10, share), working, part, context)


def _dangerous_share(part: Part) -> Fraction:
    if part.dangerous is None:
        return formulas.DEFAULT_DANGEROUS_SHARE
    if part.dangerous == 0:
        reason = msg("no dangerous failures at all is a fault_exclusion")
        raise UnusableError("dangerous", reason, msg("Justify it as one."))
    if part.dangerous < formulas.DEFAULT_DANGEROUS_SHARE and not (part.source and part.source.justified):
        reason = msg("a dangerous share under 50 % needs a source, such as an FMEA")
        raise UnusableError("dangerous", reason, msg("Add it."))
    return part.dangerous


def counted_operations(part: Part, context: Context) -> Operations | None:
    """The operations that count. They belong to the physical part, so all its uses add to them."""
    own, physical = stated_operations(part, context.machine), context.physical(part)
    known = filter(None, (own, physical.operations if physical else None))
    return max(known, key=lambda each: each.nop, default=None)


def _wearing(b10d: Fraction, cycles: Message, part: Part, context: Context) -> Lifetime:
    operations = counted_operations(part, context)
    if operations is None:
        raise UnusableError("", msg("a lifetime in cycles needs nop or cycle_time"), msg("Add one of them."))
    nop, working = operations.nop, formula("{b10d} / (0.1 × {nop})", b10d=cycles, nop=operations.working)
    return Lifetime(formulas.mttfd_from_cycles(b10d, nop), working, formulas.t10d(b10d, nop))


def _typical(name: str, part: Part, context: Context, sheet: Worksheet) -> Lifetime:
    kind = find_choice(name, sheet.rows("typical"))
    if kind is None:
        raise UnusableError("typical", not_a_choice(name, sheet.rows("typical")))
    if part.complex and kind in ("mechanical", "hydraulic", "pneumatic"):
        reason = msg("the value for a {kind} part does not hold for a complex one", kind=name_of(kind))
        raise UnusableError("typical", reason, msg("Give its own."))
    mttfd, typical = sheet.cell("typical", kind, "mttfd"), msg("Typical ({kind})", kind=name_of(kind))
    if mttfd.is_blank:
        b10d = sheet.cell("typical", kind, "b10d").number
        return _wearing(b10d, formula("{typical} B10d {n}", typical=typical, n=Given(b10d)), part, context)
    # Here few operations earn more, so those that only another use gives do not count.
    seldom = kind == "hydraulic" and (part.nop or part.cycle_time)
    operations = counted_operations(part, context) if seldom else None
    if operations and (longer := formulas.seldom_operated_hydraulic(sheet, operations.nop)):
        return Lifetime(longer, msg("Typical ({kind}) at {nop}", kind=name_of(kind), nop=operations.working))
    return Lifetime(mttfd.number, typical)
