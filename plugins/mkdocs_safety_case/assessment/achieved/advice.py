"""What limits a function that falls short, and the changes that would close the gap.

Every change offered has been tried by calculating the function again.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

from mkdocs_safety_case.assessment.achieved.chain import assess_chain
from mkdocs_safety_case.assessment.achieved.designed import channel_keys
from mkdocs_safety_case.assessment.achieved.groups import flattened
from mkdocs_safety_case.assessment.achieved.score_sheets import tag_and_name
from mkdocs_safety_case.assessment.parts.merging import SupposedPart
from mkdocs_safety_case.assessment.results.function_results import Advice, Change
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Score, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.claims import NO_CLAIM, read_claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Ccf, Criteria, Declared, Hsr, Software, Subsystem
from mkdocs_safety_case.model.levels import Category, Level, reaches
from mkdocs_safety_case.model.messages import (
    AND,
    NO_MESSAGE,
    Argument,
    Figure,
    Given,
    Message,
    Percent,
    Years,
    formula,
    listed,
    msg,
    sentences,
)
from mkdocs_safety_case.standards.formulas import FULL_TEST_RATE, LEAST_TEST_RATE

_YES = "yes, with its reason"
_REASON = read_claim(_YES)
_PLAIN_TAG = re.compile(r"[\w+-]+", re.ASCII)
_DC_STEPS = (60, 90, 99)
_MTTFD_STEPS = (3, 5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750, 1000, 1500, 2500)
# Only the parts that fail most can move a level; this keeps a long channel quick.
_MOST_PARTS = 12
NO_OTHER_LIFETIME = dict.fromkeys((*LIFETIME_KEYS, "dangerous"))


@dataclass(frozen=True)
class _Trial:
    """A change to try: `values` for the subsystem, or for its `part`."""

    name: Message
    values: Mapping[str, object]
    # As `--set` takes them, after the name of the part or the subsystem.
    settings: Sequence[str]
    part: PartResult | None = None


def advise(chain: SubsystemResult, required: Level, context: Context) -> Advice:
    if any(finding.is_error for finding in chain.findings):
        remark = msg("No change of parts helps while the function responds too slowly.")
        return Advice((chain.id,), (), remark)
    limiting = _limiting(chain, required)
    changes = []
    for result in {leaf.id: leaf for member in limiting for leaf in member.walk()}.values():
        for ladder in _ladders(result):
            changes += _first_that_reaches(ladder, result, required, context)
    remark = NO_MESSAGE if changes else _what_is_needed(limiting, required, context)
    return Advice(tuple(dict.fromkeys(result.id for result in limiting)), tuple(changes), remark)


def _limiting(chain: SubsystemResult, required: Level) -> list[SubsystemResult]:
    """The subsystems below the MPLr; or, where only their number or sum falls short, the lowest."""
    counted = list(flattened(chain.members))
    least = min((each.level or Level.QM for each in counted), default=Level.QM)
    below = [each for each in counted if not reaches(each.level, required)]
    return below or [each for each in counted if each.level == least]


def _first_that_reaches(
    ladder: Iterable[_Trial], result: SubsystemResult, required: Level, context: Context
) -> list[Change]:
    for trial in ladder:
        trials = {result.id: with_values(result.subsystem, trial.values, trial.part)}
        level = assess_chain(replace(context, trials=trials)).level
        if level and level >= required:
            place = (trial.part.channel, trial.part.position) if trial.part else None
            # For this machine, or a trial's setting for it would win, and other machines would change.
            name = f"{context.machine.id}/{_target(trial, result, context)}"
            settings = tuple(f"{name}.{each}" for each in trial.settings)
            text = msg("{change} gives {level}", change=trial.name, level=level)
            return [Change(text, result.id, trial.values, place, level, settings)]
    return []


def _target(trial: _Trial, result: SubsystemResult, context: Context) -> str:
    """What `--set` names. A tag stands for all its uses, which suits a lifetime but not a use's DC."""
    if trial.part is None:
        return result.id
    tag, physical = trial.part.part.tag, context.physical(trial.part.part)
    is_for_all = physical and (len(physical.uses) == 1 or trial.values.keys() & {*LIFETIME_KEYS, "software"})
    is_plain = _PLAIN_TAG.fullmatch(tag) and not context.case.records.get(tag) and tag != context.machine.id
    return tag if is_for_all and is_plain else f"{result.id}.{_place(trial.part)}"


def _place(part: PartResult) -> str:
    return f"{part.channel}.{part.position + 1}"


def with_values(record: Subsystem, values: Mapping[str, object], use: PartResult | None = None) -> Subsystem:
    """A copy of the subsystem, with the values set on it or on one of its parts."""
    if use is None:
        return record.model_copy(update=values)
    # An excluded part may have a lifetime from its component, but not one of its own.
    unused = dict.fromkeys(("component", *(LIFETIME_KEYS if use.excluded else ())))
    parts = list(getattr(record, use.channel))
    parts[use.position] = SupposedPart.model_construct(**{**dict(use.part), **unused, **values})
    return record.model_copy(update={use.channel: tuple(parts)})


def _ladders(result: SubsystemResult) -> Iterator[Iterable[_Trial]]:
    """Each ladder is one kind of change, from the smallest step to the largest."""
    subsystem, category = result.subsystem, result.category
    if result.declared:
        yield _better_purchases(result, result.declared)
    if category is None:
        return
    if category.has_diagnostics and result.ccf:
        yield _more_ccf(subsystem, result.ccf)
    if category is Category.TWO_M and result.hsr:
        yield _more_hsr(result, result.hsr)
    if category.is_tested and not isinstance(subsystem.test_rate, str):
        yield _more_tests(subsystem, subsystem.test_rate or 0)
    yield _other_categories(subsystem, category)
    counted = sorted((part for part in result.parts if part.mttfd), key=lambda part: -part.failure_rate)
    for part in counted[:_MOST_PARTS]:
        if category.has_diagnostics and part.channel != "test_channel":
            yield _better_dc(part, result)
        yield _longer_life(part, result)
    programmed = [(part, part.part.software) for part in result.parts if part.part.software]
    yield from (_better_software(part, software, result) for part, software in programmed[:_MOST_PARTS])
    untried = [part for part in counted if not part.part.well_tried]
    for part in untried[:_MOST_PARTS] if category in (Category.ONE, Category.TWO_M) else ():
        name = msg("Showing {part} to be well-tried", part=_name(part, result))
        yield [_Trial(name, {"well_tried": _REASON}, [f"well_tried={_YES}"], part)]


def _name(part: PartResult, result: SubsystemResult) -> Argument:
    """The part's label, with its tag or channel if another part has that label too."""
    if sum(other.part.label == part.part.label for other in result.parts) == 1:
        return part.part.label
    channel = Subsystem.declared_keys()[part.channel].label
    return formula("{part} ({which})", part=part.part.label, which=part.part.tag or channel)


def _more_tests(subsystem: Subsystem, now: Fraction | int) -> Iterator[_Trial]:
    for rate in (rate for rate in (LEAST_TEST_RATE, FULL_TEST_RATE) if rate > now):
        name = msg("Testing {subsystem} {rate} times per demand", subsystem=subsystem.id, rate=rate)
        yield _Trial(name, {"test_rate": Fraction(rate)}, [f"test_rate={rate}"])


def _other_categories(subsystem: Subsystem, now: Category) -> Iterator[_Trial]:
    for other in Category:
        if other is not now and channel_keys(other) == channel_keys(now):
            name = msg("Claiming category {category} for {subsystem}", category=other, subsystem=subsystem.id)
            yield _Trial(name, {"category": other}, [f"category={other}"])


def _better_dc(part: PartResult, result: SubsystemResult) -> Iterator[_Trial]:
    label, now = _name(part, result), Percent(part.dc)
    for dc in (step for step in _DC_STEPS if step > part.dc):
        name = msg("DC of {part} from {old} to {new}", part=label, old=now, new=Percent(dc))
        yield _Trial(name, {"dc": Fraction(dc), "dc_measure": None, "failure_modes": ()}, [f"dc={dc}%"], part)


def _longer_life(part: PartResult, result: SubsystemResult) -> Iterator[_Trial]:
    """A part that wears is tried with more cycles, so that it keeps its time to be replaced."""
    label, now, cycles = _name(part, result), part.mttfd or Fraction(0), part.part.b10d or part.part.b10
    for mttfd in (step for step in _MTTFD_STEPS if step > now):
        name = msg("MTTFd of {part} from {old} to {new}", part=label, old=Figure(now), new=Years(mttfd))
        if cycles:
            key, more = "b10d" if part.part.b10d else "b10", _rounded_up(cycles * mttfd / now)
            name = formula("{change} ({key} {cycles})", change=name, key=key.capitalize(), cycles=Given(more))
            yield _Trial(name, {key: Fraction(more)}, [f"{key}={more}"], part)
        else:
            values = {**NO_OTHER_LIFETIME, "mttfd": Fraction(mttfd)}
            yield _Trial(name, values, [f"mttfd={mttfd} years"], part)


def _rounded_up(cycles: Fraction) -> int:
    """The cycles, rounded up to three digits."""
    unit: int = 10 ** max(len(str(ceil(cycles))) - 3, 0)
    return ceil(cycles / unit) * unit


def _better_software(part: PartResult, software: Software, result: SubsystemResult) -> Iterator[_Trial]:
    label, now = _name(part, result), software.level
    for level in (level for level in Level if level > now):
        name = msg("Software of {part} from level {old} to {new}", part=label, old=now, new=level)
        better = software.model_copy(update={"level": level})
        yield _Trial(name, {"software": better}, [f"software.level={level}"], part)


def _more_ccf(subsystem: Subsystem, score: Score) -> Iterator[_Trial]:
    for line in sorted((line for line in score.lines if not line.claim), key=lambda line: line.points):
        claims = (subsystem.ccf or Ccf()).model_copy(update={line.name: _REASON})
        name = msg(
            "Claiming one more CCF measure for {subsystem}, of at least {points} points (such as {measure}),",
            subsystem=subsystem.id,
            points=Figure(line.points),
            measure=line.name,
        )
        yield _Trial(name, {"ccf": claims}, [f"ccf.{line.name}={_YES}"])


def _more_hsr(result: SubsystemResult, score: Score) -> Iterator[_Trial]:
    channels = [channel.key for channel in result.channels]
    for line in sorted((line for line in score.lines if not line.claim), key=lambda line: line.points):
        changed = with_values(result.subsystem, {"hsr": _meeting(line.name, result.subsystem.hsr)})
        settings = list(_hsr_settings("", line.name, result.subsystem.hsr))
        for each in (each for each in result.parts if tag_and_name(each.part) in line.lost_by):
            settings += _hsr_settings(f"{_place(each)}.", line.name, each.part.hsr)
            changed = with_values(changed, {"hsr": _meeting(line.name, each.part.hsr)}, each)
        values = {key: getattr(changed, key) for key in ("hsr", *(channels if line.lost_by else ()))}
        name = msg("Meeting HSR criterion {name} in {subsystem}", name=line.name, subsystem=result.id)
        if line.lost_by:
            name = msg(
                "Meeting HSR criterion {name} in {subsystem}, and stating it for {parts},",
                name=line.name,
                subsystem=result.id,
                parts=listed(line.lost_by, AND),
            )
        yield _Trial(name, values, settings)


def _hsr_settings(place: str, criterion: str, hsr: Hsr | None) -> Iterator[str]:
    yield f"{place}hsr.met.{criterion.lower()}={_YES}"
    if hsr and hsr.claims_on(criterion)[1].text:
        yield f"{place}hsr.not_applicable.{criterion.lower()}="


def _meeting(criterion: str, hsr: Hsr | None) -> Hsr:
    hsr, key = hsr or Hsr(), criterion.lower()
    met = (hsr.met or Criteria()).model_copy(update={key: _REASON})
    set_aside = hsr.not_applicable and hsr.not_applicable.model_copy(update={key: NO_CLAIM})
    return hsr.model_copy(update={"met": met, "not_applicable": set_aside})


def _better_purchases(result: SubsystemResult, declared: Declared) -> Iterator[_Trial]:
    # A good value in each band, for where the series is rated by its sum.
    rates = {Level.B: 5e-6, Level.C: 1e-6, Level.D: 1e-7, Level.E: 1e-8}
    for level, rate in rates.items():
        if not reaches(result.level, level):
            pfhd = min(declared.pfhd, Fraction(str(rate))) if declared.pfhd else None
            better = Declared.model_construct(pl=level, pfhd=pfhd)
            name, keys = msg("Replacing {id} with one of PL {pl}", id=result.id, pl=level), f"pl: {level}"
            if pfhd:
                keys, figure = f"{keys}, pfhd: {float(pfhd)!r}", f"{float(pfhd):.2g}"
                name = msg(
                    "Replacing {id} with one of PL {pl} and a PFHd of {pfhd}",
                    id=result.id,
                    pl=level,
                    pfhd=figure,
                )
            yield _Trial(name, {"declared": better, "component": None}, [f"declared={{{keys}}}"])


def _ideal(subsystem_id: str, category: Category) -> Subsystem:
    """The best that a category can be."""
    part = SupposedPart.model_construct(mttfd=Fraction(2500), dc=Fraction(99), well_tried=_REASON)
    ccf = Ccf().model_copy(update=dict.fromkeys(Ccf.known_keys(), _REASON))
    bare = Subsystem.model_construct(id=subsystem_id, category=category, test_rate="continuous", ccf=ccf)
    return bare.model_copy(update=dict.fromkeys(channel_keys(category), (part,)))


def _what_is_needed(limiting: list[SubsystemResult], required: Level, context: Context) -> Message:
    """The advice for when no single change is enough."""
    if faulty := listed(dict.fromkeys(each.id for each in limiting if _has_faulty_data(each)), AND):
        problem = msg("No single change of data reaches {mplr}.", mplr=required)
        return sentences(problem, msg("Mend the errors in {subsystems} first.", subsystems=faulty))
    problem = msg("No single change reaches {mplr}.", mplr=required)
    for category in (category for category in Category if category is not Category.TWO_M):
        trials = {result.id: _ideal(result.id, category) for result in limiting}
        if limiting and reaches(assess_chain(replace(context, trials=trials)).level, required):
            ids = listed(trials, AND)
            way = msg(
                "For {ids}, category {category} is the lowest that can reach it.", ids=ids, category=category
            )
            # Category 2M is a kind of category 2.
            if all(result.category and result.category[0] == category for result in limiting):
                way = msg(
                    "For {ids}, category {category} can reach it, but only with several changes together.",
                    ids=ids,
                    category=category,
                )
            return sentences(problem, way)
    return sentences(problem, msg("Use fewer subsystems in series, or better ones throughout."))


def _has_faulty_data(result: SubsystemResult) -> bool:
    errors = (finding for each in result.walk() for finding in each.findings if finding.is_error)
    return any(error.code != Code.CATEGORY_NOT_MET.text for error in errors)
