"""A subsystem built from parts to one of the categories."""

from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved import design_rules
from mkdocs_safety_case.assessment.achieved.blocks import (
    RatesAndDcs,
    as_counted,
    check_unused_claims,
    symmetry_formula,
    weighings,
    with_blocks,
)
from mkdocs_safety_case.assessment.achieved.category_conditions import (
    Borders,
    Design,
    conditions_of,
    tested_enough,
)
from mkdocs_safety_case.assessment.achieved.rating import rate
from mkdocs_safety_case.assessment.achieved.score_sheets import ccf_sheet, hsr_sheet
from mkdocs_safety_case.assessment.achieved.software import capped, software_cap
from mkdocs_safety_case.assessment.achieved.timing import is_shown_quick_enough
from mkdocs_safety_case.assessment.parts.part_data import assess_part
from mkdocs_safety_case.assessment.results.subsystem_results import (
    CHANNEL_TITLES,
    NO_RATING,
    ChannelResult,
    Score,
    SubsystemResult,
)
from mkdocs_safety_case.assessment.worksheet import Context, Worksheet
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.messages import Figure, Message, Percent, Term, Years, formula, listed, msg
from mkdocs_safety_case.standards import formulas
from mkdocs_safety_case.standards.formulas import dc_from_hsr

_MTTFD_LABELS = {
    "channel": msg("MTTFd, channel 1"),
    "second_channel": msg("MTTFd, channel 2"),
    "test_channel": msg("MTTFd, test channel"),
}


def channel_keys(category: Category) -> list[str]:
    if category.is_redundant:
        return ["channel", "second_channel"]
    return ["channel", "test_channel"] if category.is_tested else ["channel"]


def assess_designed(
    subsystem: Subsystem, category: Category, context: Context, sheet: Worksheet
) -> SubsystemResult:
    """Works out the figures, checks them against the category and the rules, and gives the level."""
    hsr, hsr_dc = _hsr(subsystem, category, context, sheet)
    ccf = ccf_sheet(subsystem, sheet) if category.has_diagnostics or subsystem.ccf else None
    ccf_total = ccf.total if ccf else Fraction(0)
    check_unused_claims(subsystem, sheet)
    channels = tuple(
        _channel(subsystem, key, category, hsr_dc, ccf_total, context, sheet)
        for key in channel_keys(category)
    )
    found = SubsystemResult(subsystem, "designed", channels=channels, ccf=ccf, hsr=hsr)
    channel_years = [channel.mttfd for channel in channels if channel.mttfd]
    if len(channel_years) < len(channels):
        return sheet.result(found)
    mttfd = _rated_mttfd(category, channel_years, sheet)
    dcavg = _dcavg(channels, category, hsr_dc, sheet)
    borders = Borders(subsystem, context.machine.border_tolerance, sheet)
    mttfd_in_band = borders.counted("mttfd", mttfd, ("low", "medium", "high"))
    dcavg_in_band = borders.counted("dcavg", dcavg, _dc_bands_of(category))
    quick_enough = is_shown_quick_enough(subsystem, context.function)
    figures = (mttfd, dcavg, ccf_total, hsr, mttfd_in_band, dcavg_in_band)
    design = Design(subsystem, category, channels, *figures, quick_enough)
    conditions = tuple(conditions_of(design, borders))
    if unmet := [condition for condition in conditions if not condition.holds]:
        message = _not_met(subsystem, category, listed((condition.remedy for condition in unmet), "; "))
        # Another function's process safety time may be long enough for the same test.
        depends = subsystem.fault_reaction_time is not None and unmet == [tested_enough(design)]
        only_in = context.function if depends else None
        sheet.report(Code.CATEGORY_NOT_MET, subsystem.at("category"), message, only_in=only_in)
    for rule in design_rules.RULES:
        rule(design, context, sheet)
    rating = NO_RATING
    if not sheet.has_errors:
        rating = capped(rate(design, context.machine, sheet), software_cap(design, context), sheet)
    return sheet.result(replace(found, rating=rating, mttfd=mttfd, dcavg=dcavg, conditions=conditions))


def _not_met(subsystem: Subsystem, category: Category, why: Message) -> Message:
    return msg("{id} does not meet category {category}: {why}.", id=subsystem.id, category=category, why=why)


def _hsr(
    subsystem: Subsystem, category: Category, context: Context, sheet: Worksheet
) -> tuple[Score | None, Fraction | None]:
    """The HSR score and its DC. A component brings its criteria into any category, but only 2M uses them."""
    if not (subsystem.hsr or category is Category.TWO_M):
        return None, None
    written = [part for key in channel_keys(category) for part in getattr(subsystem, key)]
    if (score := hsr_sheet(subsystem, written, context, sheet)) is None:
        return None, None
    if category is Category.TWO_M:
        dc = dc_from_hsr(sheet, score.total)
        result = msg("{score}, so DC {dc}", score=Percent(score.total), dc=Percent(dc))
    else:
        dc, result = None, msg("{score}; not used outside category 2M", score=Percent(score.total))
    sheet.step(msg("HSR"), score.working, result, "ISO 19014-2, 7.4.2 and Table 2")
    return score, dc


def _dc_bands_of(category: Category) -> tuple[str, ...]:
    """The bands of DC that make a difference to the category."""
    if category is Category.FOUR:
        return ("high",)
    return ("low", "medium") if category.has_diagnostics else ()


def _channel(
    subsystem: Subsystem,
    key: str,
    category: Category,
    hsr_dc: Fraction | None,
    ccf: Fraction,
    context: Context,
    sheet: Worksheet,
) -> ChannelResult:
    """Assesses the parts of one channel, and works out its MTTFd."""
    title, label = CHANNEL_TITLES[key], _MTTFD_LABELS[key]
    if key == "channel" and not category.is_redundant:
        title, label = msg("Functional channel"), msg("MTTFd, functional channel")
    parts = tuple(
        assess_part(part, key, position, None if key == "test_channel" else hsr_dc, context, sheet)
        for position, part in enumerate(getattr(subsystem, key))
    )
    total = sum((part.failure_rate for part in parts), Fraction(0))
    if not parts:
        problem = _not_met(subsystem, category, msg("it has no {key}", key=key))
        remedy = msg("List that channel's parts.")
        sheet.report(Code.CATEGORY_NOT_MET, subsystem.at("category"), problem, remedy, about=key)
    if not parts or not all(part.mttfd or part.excluded for part in parts):
        return ChannelResult(key, title, parts, total)
    cap = formulas.channel_cap(category)
    parts, blocks = with_blocks(parts, subsystem, ccf, sheet)
    rates = [failure_rate for failure_rate, _ in as_counted(parts, blocks)] if blocks else [total]
    uncapped = formulas.parts_count(rates)
    mttfd = min(uncapped or cap, cap)
    if uncapped is None:
        working = msg("Every part is excluded, so the cap applies")
    elif blocks:
        terms = listed(map(Term, rates), " + ")
        working = msg("With each block as one part, 1 / Σ(qty / MTTFd) = 1 / ({terms})", terms=terms)
    else:
        working = formula("1 / Σ(qty / MTTFd) = 1 / {total}", total=Term(total))
    if uncapped and uncapped > cap:
        working = msg("{working} = {mttfd}, capped", working=working, mttfd=Figure(uncapped))
    sheet.step(label, working, Years(mttfd), "ISO 13849-1, 4.5.2 and D.1")
    return ChannelResult(key, title, parts, total, uncapped, mttfd, blocks)


def _rated_mttfd(category: Category, channel_years: list[Fraction], sheet: Worksheet) -> Fraction:
    """The one MTTFd that stands for all the channels."""
    first, last = Figure(channel_years[0]), Figure(channel_years[-1])
    if category.is_redundant:
        mttfd, clause = formulas.symmetrised(*channel_years), "ISO 13849-1, D.2"
        working = symmetry_formula(*channel_years)
    elif category.is_tested:
        mttfd, clause = formulas.limited_by_test_channel(*channel_years), "ISO 19014-2, 7.5.1"
        working = msg("The lower of {mttfd} and twice the test channel, 2 × {test}", mttfd=first, test=last)
    elif category is Category.B:
        mttfd, clause = min(channel_years[0], formulas.CATEGORY_B_CAP), "ISO 13849-1, Annex K"
        working = msg("The lower of {mttfd} and category B's cap of 27", mttfd=first)
    else:
        return channel_years[0]
    sheet.step(msg("MTTFd rated"), working, Years(mttfd), clause)
    return mttfd


def _dcavg(
    channels: tuple[ChannelResult, ...], category: Category, hsr_dc: Fraction | None, sheet: Worksheet
) -> Fraction:
    by_parts, *by_blocks = weighings(channels)
    if by_parts:
        dcavg, quotient = _average(by_parts)
        working = formula("Σ(qty × DC / MTTFd) / Σ(qty / MTTFd) = {quotient}", quotient=quotient)
    elif hsr_dc:
        dcavg, working = hsr_dc, msg("Every part is excluded, so the DC is that of the HSR score")
    else:
        dcavg, working = Fraction(0), msg("Every part is excluded")
    if not category.has_diagnostics:
        return dcavg
    sheet.step(msg("DCavg"), working, Percent(dcavg), "ISO 13849-1, E.2")
    if by_blocks:
        # A block that counts with fewer failures must not lend the other parts its DC at the old weight.
        dc, quotient = _average(by_blocks[0])
        working = msg(
            "The lower of {dc} and, with each block as one part, {other}", dc=Percent(dcavg), other=quotient
        )
        dcavg = min(dcavg, dc)
        sheet.step(msg("DCavg rated"), working, Percent(dcavg), "ISO 13849-1, E.2")
    return dcavg


def _average(rates_and_dcs: RatesAndDcs) -> tuple[Fraction, Message]:
    """The average DC, and the quotient that gives it."""
    detected, total = formulas.dc_sums(rates_and_dcs)
    return detected / total, formula("{detected} / {total}", detected=Term(detected), total=Term(total))
