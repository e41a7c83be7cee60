"""A subsystem built from parts to one of the categories."""

from collections.abc import Iterator
from fractions import Fraction

from mkdocs_safety_case.assessment.achieved import design_rules
from mkdocs_safety_case.assessment.achieved.blocks import as_counted, check_unused_claims, with_blocks
from mkdocs_safety_case.assessment.achieved.category_conditions import (
    Borders,
    Design,
    conditions_of,
    tested_enough,
)
from mkdocs_safety_case.assessment.achieved.rating import rate
from mkdocs_safety_case.assessment.achieved.score_sheets import ccf_sheet, hsr_sheet, parts_to_ask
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
from mkdocs_safety_case.model.display import figure, percent, term, years
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.standards import bands, formulas
from mkdocs_safety_case.standards.formulas import average_dc, dc_from_hsr


def channel_keys(category: Category) -> list[str]:
    if category.is_redundant:
        return ["channel", "second_channel"]
    return ["channel", "test_channel"] if category.is_tested else ["channel"]


def assess_designed(
    subsystem: Subsystem, category: Category, context: Context, sheet: Worksheet
) -> SubsystemResult:
    hsr = _hsr(subsystem, category, context, sheet)
    hsr_dc = dc_from_hsr(sheet, hsr.total) if hsr and category is Category.TWO_M else None
    if hsr:
        earns = "; not used outside category 2M" if hsr_dc is None else f", so DC {percent(hsr_dc)}"
        sheet.step("HSR", hsr.working, percent(hsr.total) + earns, "ISO 19014-2, 7.4.2 and Table 2")
    ccf = ccf_sheet(subsystem, sheet) if category.has_diagnostics or subsystem.ccf else None
    ccf_total = ccf.total if ccf else Fraction(0)
    check_unused_claims(subsystem, sheet)
    channels = tuple(
        _channel(subsystem, key, category, hsr_dc, ccf_total, context, sheet)
        for key in channel_keys(category)
    )
    channel_years = [channel.mttfd for channel in channels if channel.mttfd]
    if len(channel_years) < len(channels):
        return sheet.result(SubsystemResult(subsystem, "designed", channels=channels, ccf=ccf, hsr=hsr))
    mttfd = _rated_mttfd(category, channel_years, sheet)
    dcavg = _dcavg(channels, category, hsr_dc, sheet)
    borders = Borders(subsystem, context.machine.border_tolerance, sheet)
    design = Design(
        subsystem,
        category,
        channels,
        mttfd,
        dcavg,
        ccf_total,
        hsr,
        borders.counted("MTTFd", mttfd, _starts(bands.MTTFD, ("low", "medium", "high"), sheet), years),
        borders.counted("DCavg", dcavg, _starts(bands.DC, _dc_bands_of(category), sheet), percent),
        is_shown_quick_enough(subsystem, context.function),
    )
    conditions = tuple(conditions_of(design, borders))
    if unmet := [condition.remedy for condition in conditions if not condition.holds]:
        message = f"{subsystem.id} does not meet category {category}: {'; '.join(unmet)}."
        # Another function's process safety time may be long enough for the same test.
        depends = subsystem.fault_reaction_time is not None and unmet == [tested_enough(design).remedy]
        sheet.report(
            Code.CATEGORY_NOT_MET,
            subsystem.at("category"),
            message,
            only_in=context.function if depends else None,
        )
    for rule in design_rules.RULES:
        rule(design, context, sheet)
    rating = NO_RATING
    if not sheet.has_errors:
        rating = capped(rate(design, context.machine, sheet), software_cap(design, context), sheet)
    return sheet.result(
        SubsystemResult(
            subsystem, "designed", rating, mttfd, dcavg, ccf, hsr, channels=channels, conditions=conditions
        )
    )


def _hsr(subsystem: Subsystem, category: Category, context: Context, sheet: Worksheet) -> Score | None:
    """A component brings its criteria into every category, and only 2M has a use for them."""
    if not (subsystem.hsr or category is Category.TWO_M):
        return None
    parts = parts_to_ask(
        [part for key in channel_keys(category) for part in getattr(subsystem, key)], context
    )
    return hsr_sheet(subsystem, parts, sheet) if subsystem.hsr or parts else None


def _dc_bands_of(category: Category) -> tuple[str, ...]:
    """Those that make a difference to it."""
    if category is Category.FOUR:
        return ("high",)
    return ("low", "medium") if category.has_diagnostics else ()


def _starts(table_id: str, names: tuple[str, ...], sheet: Worksheet) -> Iterator[Fraction]:
    return (bands.start_of(sheet, table_id, name) for name in names)


def _channel(
    subsystem: Subsystem,
    key: str,
    category: Category,
    hsr_dc: Fraction | None,
    ccf: Fraction,
    context: Context,
    sheet: Worksheet,
) -> ChannelResult:
    title = "Functional channel" if key == "channel" and not category.is_redundant else CHANNEL_TITLES[key]
    parts = tuple(
        assess_part(part, key, position, None if key == "test_channel" else hsr_dc, context, sheet)
        for position, part in enumerate(getattr(subsystem, key))
    )
    total = sum((part.failure_rate for part in parts), Fraction(0))
    if not parts:
        message = (
            f"{subsystem.id} does not meet category {category}: it has no {key}. List that channel's parts."
        )
        sheet.report(Code.CATEGORY_NOT_MET, subsystem.at("category"), message)
    if not parts or not all(part.mttfd or part.excluded for part in parts):
        return ChannelResult(key, title, parts, total, None, None)
    cap = formulas.channel_cap(category)
    parts, blocks = with_blocks(parts, subsystem, ccf, sheet)
    rates = [failure_rate for failure_rate, _ in as_counted(parts, blocks)] if blocks else [total]
    uncapped = formulas.parts_count(rates)
    mttfd = min(uncapped or cap, cap)
    if uncapped is None:
        working = "Every part is excluded, so the cap applies"
    else:
        working = f"1 / Σ(qty / MTTFd) = 1 / {term(total)}"
        if blocks:
            working = (
                f"With each block as one part, 1 / Σ(qty / MTTFd) = 1 / ({' + '.join(map(term, rates))})"
            )
        if uncapped > cap:
            working += f" = {figure(uncapped)}, capped"
    sheet.step(f"MTTFd, {title.lower()}", working, years(mttfd), "ISO 13849-1, 4.5.2 and D.1")
    return ChannelResult(key, title, parts, total, uncapped, mttfd, blocks)


def _rated_mttfd(category: Category, channel_years: list[Fraction], sheet: Worksheet) -> Fraction:
    first, last = figure(channel_years[0]), figure(channel_years[-1])
    if category.is_redundant:
        mttfd = formulas.symmetrised(*channel_years)
        working, clause = f"2/3 × ({first} + {last} − 1 / (1/{first} + 1/{last}))", "ISO 13849-1, D.2"
    elif category.is_tested:
        mttfd = formulas.limited_by_test_channel(*channel_years)
        working, clause = f"The lower of {first} and twice the test channel, 2 × {last}", "ISO 19014-2, 7.5.1"
    elif category is Category.B:
        mttfd = min(channel_years[0], formulas.CATEGORY_B_CAP)
        working, clause = f"The lower of {first} and category B's cap of 27", "ISO 13849-1, Annex K"
    else:
        return channel_years[0]
    sheet.step("MTTFd rated", working, years(mttfd), clause)
    return mttfd


def _dcavg(
    channels: tuple[ChannelResult, ...], category: Category, hsr_dc: Fraction | None, sheet: Worksheet
) -> Fraction:
    counted = [
        (part.failure_rate, part.dc)
        for channel in channels
        for part in channel.parts
        if channel.key != "test_channel" and not part.excluded
    ]
    if counted:
        dcavg = average_dc(counted)
        total = sum((failure_rate for failure_rate, _ in counted), Fraction(0))
        working = f"Σ(qty × DC / MTTFd) / Σ(qty / MTTFd) = {term(dcavg * total)} / {term(total)}"
    else:
        dcavg = hsr_dc or Fraction(0)
        working = "Every part is excluded"
        if hsr_dc:
            working += ", so the DC is that of the HSR score"
    if category.has_diagnostics:
        sheet.step("DCavg", working, percent(dcavg), "ISO 13849-1, E.2")
        return _with_blocks_as_parts(dcavg, [each for each in channels if each.key != "test_channel"], sheet)
    return dcavg


def _with_blocks_as_parts(dcavg: Fraction, functional: list[ChannelResult], sheet: Worksheet) -> Fraction:
    """A block that counts with fewer failures must not lend the other parts its DC at the old weight."""
    if not any(channel.blocks for channel in functional):
        return dcavg
    counted = [pair for channel in functional for pair in as_counted(channel.parts, channel.blocks)]
    total, weighed = sum((failure_rate for failure_rate, _ in counted), Fraction(0)), average_dc(counted)
    working = (
        f"The lower of {percent(dcavg)} and, with each block as one part, "
        f"{term(weighed * total)} / {term(total)}"
    )
    sheet.step("DCavg rated", working, percent(min(dcavg, weighed)), "ISO 13849-1, E.2")
    return min(dcavg, weighed)
