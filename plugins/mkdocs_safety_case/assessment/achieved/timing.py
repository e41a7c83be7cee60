"""Whether faults are found, and the safe state reached, soon enough."""

from fractions import Fraction

from mkdocs_safety_case.assessment.achieved.category_conditions import Design
from mkdocs_safety_case.assessment.worksheet import NO_LEVEL, Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.messages import Seconds, listed, msg
from mkdocs_safety_case.standards.formulas import DAY_IN_SECONDS, FULL_TEST_RATE


def is_shown_quick_enough(subsystem: Subsystem, function: Function) -> bool:
    """Whether a fault is found and met within the process safety time (ISO/TS 15998-2, E.3.6)."""
    interval, reaction = subsystem.diagnostic_interval, subsystem.fault_reaction_time
    limit = function.process_safety_time
    return interval is not None and reaction is not None and limit is not None and interval + reaction < limit


def check_response(function: Function, sheet: Worksheet) -> None:
    if function.response_time is None or function.process_safety_time is None:
        return
    time, limit = Seconds(function.response_time), Seconds(function.process_safety_time)
    if time.value >= limit.value:
        message = msg(
            "{function} responds in {time}, and its process safety time is {limit}. Make it quicker.",
            function=function.id,
            time=time,
            limit=limit,
        )
        sheet.report(Code.RESPONSE_TIME, function.at("response_time"), message, as_error=True)
        working = msg("{time} is not under the process safety time, {limit}", time=time, limit=limit)
        sheet.step(msg("Response time"), working, NO_LEVEL, "ISO 19014-2, 7.5.3.1 and 7.5.5")


def diagnostics_of_two_channels(design: Design, context: Context, sheet: Worksheet) -> None:
    subsystem, function, name = design.subsystem, context.function, context.function.id
    interval, here = subsystem.diagnostic_interval, subsystem.at("diagnostic_interval")
    if not design.category.is_redundant or interval is None or interval < DAY_IN_SECONDS:
        return
    tested = msg("{subsystem} is tested every {time}.", subsystem=subsystem.id, time=Seconds(interval))
    if function.fail_operational:
        remedy = msg("In {id} that holds only for a standby channel. Else test it more often.", id=name)
        sheet.report(Code.STANDBY_TEST, here, tested, remedy, only_in=function)
    else:
        remedy = msg("For {id}, test it at intervals under 24 h.", id=name)
        sheet.report(Code.DIAGNOSTICS_TOO_SLOW, here, tested, remedy, only_in=function)


def diagnostics_of_one_channel(design: Design, context: Context, sheet: Worksheet) -> None:
    """Asks for 100 tests per demand, or else for the timing (ISO 19014-2, 7.5.1; ISO/TS 15998-2, E.3.6)."""
    subsystem, function, key = design.subsystem, context.function, "fault_reaction_time"
    if not design.category.is_tested:
        return
    reaction, limit = subsystem.fault_reaction_time, function.process_safety_time
    known = [time for time in (subsystem.diagnostic_interval, reaction) if time is not None]
    total, here = Seconds(sum(known)), subsystem.at(key)
    often = isinstance(subsystem.test_rate, Fraction) and subsystem.test_rate >= FULL_TEST_RATE
    label, clause = msg("Time to find a fault and react"), "ISO/TS 15998-2, E.3.6"
    if known and limit is not None and total.value >= limit:
        slow = msg(
            "{subsystem} takes {time} to find a fault and react, "
            "and the process safety time of {function} is {limit}.",
            subsystem=subsystem.id,
            time=total,
            function=function.id,
            limit=Seconds(limit),
        )
        if not often:
            remedy = msg("Test or react sooner.")
            sheet.report(Code.DIAGNOSTICS_TOO_SLOW, here, slow, remedy, only_in=function)
            return
        working = msg("{time} is not under the process safety time, but the test rate is enough", time=total)
        sheet.step(label, working, msg("by test rate"), clause)
        if reaction is not None and reaction >= limit:
            remedy = msg("Its reaction alone is too late. React sooner.")
            sheet.report(Code.RESPONSE_TIME, here, slow, remedy, only_in=function, about=key)
    elif reaction is not None and limit is not None:
        times = listed(map(Seconds, known), " + ")
        working = msg("{times} is under the process safety time, {limit}", times=times, limit=Seconds(limit))
        sheet.step(label, working, total, clause)
    elif (subsystem.test_rate == "on-demand" or known) and not often:
        rule = msg("The test of {id} counts only if the safe state comes before the hazard.", id=subsystem.id)
        remedy = msg("Give its fault_reaction_time, and the process_safety_time of {id}.", id=function.id)
        sheet.report(Code.TIMING_NOT_GIVEN, subsystem.at("test_rate"), rule, remedy, only_in=function)


def fail_operational_response(design: Design, context: Context, sheet: Worksheet) -> None:
    function, key = context.function, "fail_operational"
    assessed = function.process_safety_time is not None or function.response_time_assessment.justified
    is_timed = function.response_time is not None and assessed
    if function.fail_operational and design.category.is_tested and not is_timed:
        fact = msg(
            "{id} is fail-operational and uses category {category}.", id=function.id, category=design.category
        )
        remedy = msg("Give its response_time, with a process_safety_time or a response_time_assessment.")
        sheet.report(Code.RESPONSE_TIME, function.at(key), fact, remedy, only_in=function, about=key)
