"""Whether faults are found, and the safe state reached, soon enough."""

from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import duration
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.standards.formulas import DAY_IN_SECONDS, FULL_TEST_RATE


def is_shown_quick_enough(subsystem: Subsystem, function: Function) -> bool:
    """ISO/TS 15998-2, E.3.6."""
    interval, reaction = subsystem.diagnostic_interval, subsystem.fault_reaction_time
    limit = function.process_safety_time
    return interval is not None and reaction is not None and limit is not None and interval + reaction < limit


def check_response(function: Function, sheet: Worksheet) -> None:
    response, limit = function.response_time, function.process_safety_time
    if response is not None and limit is not None and response >= limit:
        message = (
            f"{function.id} responds in {duration(response)}, and its "
            f"process safety time is {duration(limit)}. Make it quicker."
        )
        sheet.report(Code.RESPONSE_TIME, function.at("response_time"), message, as_error=True)
        working = f"{duration(response)} is not under the process safety time, {duration(limit)}"
        sheet.step("Response time", working, "no level", "ISO 19014-2, 7.5.3.1 and 7.5.5")


def diagnostics_of_two_channels(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, function = design.subsystem, context.function
    interval, here = subsystem.diagnostic_interval, subsystem.at("diagnostic_interval")
    if not design.category.is_redundant or interval is None or interval < DAY_IN_SECONDS:
        return
    tested = f"{subsystem.id} is tested every {duration(interval)}."
    if function.fail_operational:
        message = f"{tested} In {function.id} that holds only for a standby channel. Else test it more often."
        sheet.report(Code.STANDBY_TEST, here, message, only_in=function)
    else:
        message = f"{tested} For {function.id}, test it at intervals under 24 h."
        sheet.report(Code.DIAGNOSTICS_TOO_SLOW, here, message, only_in=function)


def diagnostics_of_one_channel(design: Design, context: Context, sheet: Worksheet) -> None:
    """100 tests per demand, or the timing: either is enough (ISO 19014-2, 7.5.1; ISO/TS 15998-2, E.3.6)."""
    subsystem, function = design.subsystem, context.function
    if not design.category.is_tested:
        return
    reaction, limit = subsystem.fault_reaction_time, function.process_safety_time
    known = [time for time in (subsystem.diagnostic_interval, reaction) if time is not None]
    total, here = sum(known, Fraction(0)), subsystem.at("fault_reaction_time")
    often = isinstance(subsystem.test_rate, Fraction) and subsystem.test_rate >= FULL_TEST_RATE
    if known and limit is not None and total >= limit:
        slow = (
            f"{subsystem.id} takes {duration(total)} to find a fault and react, "
            f"and the process safety time of {function.id} is {duration(limit)}."
        )
        if not often:
            sheet.report(Code.DIAGNOSTICS_TOO_SLOW, here, f"{slow} Test or react sooner.", only_in=function)
            return
        working = f"{duration(total)} is not under the process safety time, but the test rate is enough"
        sheet.step("Time to find a fault and react", working, "by test rate", "ISO/TS 15998-2, E.3.6")
        if reaction is not None and reaction >= limit:
            sheet.report(
                Code.RESPONSE_TIME,
                here,
                f"{slow} Its reaction alone is too late. React sooner.",
                only_in=function,
            )
    elif reaction is None or limit is None:
        if (subsystem.test_rate == "on-demand" or known) and not often:
            message = (
                f"The test of {subsystem.id} counts only if the safe state comes before the hazard. "
                f"Give its fault_reaction_time, and the process_safety_time of {function.id}."
            )
            sheet.report(Code.TIMING_NOT_GIVEN, subsystem.at("test_rate"), message, only_in=function)
    else:
        working = f"{' + '.join(map(duration, known))} is under the process safety time, {duration(limit)}"
        sheet.step("Time to find a fault and react", working, duration(total), "ISO/TS 15998-2, E.3.6")


def fail_operational_response(design: Design, context: Context, sheet: Worksheet) -> None:
    function = context.function
    if not (function.fail_operational and design.category.is_tested):
        return
    assessed = function.process_safety_time is not None or function.response_time_assessment.justified
    if function.response_time is None or not assessed:
        message = (
            f"{function.id} is fail-operational and uses category {design.category}. "
            "Give its response_time, with a process_safety_time or a response_time_assessment."
        )
        sheet.report(Code.RESPONSE_TIME, function.at("fail_operational"), message, only_in=function)
