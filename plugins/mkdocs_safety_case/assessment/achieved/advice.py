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
from mkdocs_safety_case.assessment.achieved.score_sheets import name_of
from mkdocs_safety_case.assessment.parts.merging import SupposedPart
from mkdocs_safety_case.assessment.results.function_results import Advice, Change
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, Score, SubsystemResult
from mkdocs_safety_case.assessment.worksheet import Context
from mkdocs_safety_case.model.claims import NO_CLAIM, read_claim
from mkdocs_safety_case.model.display import figure, given, percent, years
from mkdocs_safety_case.model.hardware import LIFETIME_KEYS, Ccf, Criteria, Declared, Hsr, Subsystem
from mkdocs_safety_case.model.levels import Category, Level, reaches
from mkdocs_safety_case.standards.formulas import FULL_TEST_RATE, LEAST_TEST_RATE

_YES = "yes, with its reason"
_REASON = read_claim(_YES)
_PLAIN_TAG = re.compile(r"[\w+-]+", re.ASCII)
_DC_STEPS = (60, 90, 99)
_MTTFD_STEPS = (3, 5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750, 1000, 1500, 2500)
# Only the parts that fail most can move a level; this keeps a long channel quick.
_MOST_PARTS = 12


@dataclass(frozen=True)
class _Trial:
    text: str
    values: Mapping[str, object]
    # As `--set` takes them, after the name of the part or the subsystem.
    settings: Sequence[str]
    part: PartResult | None = None


def advise(chain: SubsystemResult, required: Level, context: Context) -> Advice:
    if any(finding.is_error for finding in chain.findings):
        return Advice((chain.id,), (), "No change of parts helps while the function responds too slowly.")
    limiting = _limiting(chain, required)
    changes = []
    for result in {leaf.id: leaf for member in limiting for leaf in member.walk()}.values():
        for ladder in _ladders(result):
            changes += _first_that_reaches(ladder, result, required, context)
    remark = "" if changes else _what_is_needed(limiting, required, context)
    return Advice(tuple(dict.fromkeys(result.id for result in limiting)), tuple(changes), remark)


def _limiting(chain: SubsystemResult, required: Level) -> list[SubsystemResult]:
    """Those below the MPLr; or, where only their number or sum falls short, the lowest."""
    counted = list(flattened(chain.members))
    below = [member for member in counted if not reaches(member.level, required)]
    return below or [
        member for member in counted if member.level == min(each.level or Level.QM for each in counted)
    ]


def _first_that_reaches(
    ladder: Iterable[_Trial], result: SubsystemResult, required: Level, context: Context
) -> list[Change]:
    for trial in ladder:
        level = assess_chain(replace(context, trials={result.id: _changed(result.subsystem, trial)})).level
        if level and level >= required:
            place = (trial.part.channel, trial.part.position) if trial.part else None
            # For this machine, or a trial's setting for it would win, and other machines would change.
            name = f"{context.machine.id}/{_target(trial, result, context)}"
            settings = tuple(f"{name}.{each}" for each in trial.settings)
            return [Change(f"{trial.text} gives {level}", result.id, trial.values, place, level, settings)]
    return []


def _target(trial: _Trial, result: SubsystemResult, context: Context) -> str:
    """A tag stands for all its uses. That is right for what the part is, but not for a use's DC."""
    if trial.part is None:
        return result.id
    tag, physical = trial.part.part.tag, context.physical(trial.part.part)
    is_for_all = physical and (len(physical.uses) == 1 or trial.values.keys() & {*LIFETIME_KEYS, "software"})
    if (
        is_for_all
        and _PLAIN_TAG.fullmatch(tag)
        and not context.case.records.get(tag)
        and tag != context.machine.id
    ):
        return tag
    return f"{result.id}.{_place(trial.part)}"


def _place(part: PartResult) -> str:
    return f"{part.channel}.{part.position + 1}"


def _changed(subsystem: Subsystem, trial: _Trial) -> Subsystem:
    if trial.part is None:
        return subsystem.model_copy(update=trial.values)
    parts = list(getattr(subsystem, trial.part.channel))
    parts[trial.part.position] = _supposed(trial.part, trial.values)
    return subsystem.model_copy(update={trial.part.channel: tuple(parts)})


def _supposed(result: PartResult, values: Mapping[str, object]) -> SupposedPart:
    # An excluded part may have a lifetime from its component, but not one of its own.
    unused = dict.fromkeys(LIFETIME_KEYS if result.excluded else ())
    return SupposedPart.model_construct(**{**dict(result.part), "component": None, **unused, **values})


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
        rates = [rate for rate in (LEAST_TEST_RATE, FULL_TEST_RATE) if rate > (subsystem.test_rate or 0)]
        yield [
            _Trial(
                f"Testing {result.id} {rate} times per demand",
                {"test_rate": Fraction(rate)},
                [f"test_rate={rate}"],
            )
            for rate in rates
        ]
    alike = [
        other for other in Category if other is not category and channel_keys(other) == channel_keys(category)
    ]
    yield [
        _Trial(f"Claiming category {other} for {result.id}", {"category": other}, [f"category={other}"])
        for other in alike
    ]
    counted = sorted((part for part in result.parts if part.mttfd), key=lambda part: -part.failure_rate)
    for part in counted[:_MOST_PARTS]:
        if category.has_diagnostics and part.channel != "test_channel":
            yield _better_dc(part, result)
        yield _longer_life(part, result)
    for part in [part for part in result.parts if part.part.software][:_MOST_PARTS]:
        yield _better_software(part, result)
    untried = [part for part in counted if not part.part.well_tried]
    for part in untried[:_MOST_PARTS] if category in (Category.ONE, Category.TWO_M) else ():
        yield [
            _Trial(
                f"Showing {_name(part, result)} to be well-tried",
                {"well_tried": _REASON},
                [f"well_tried={_YES}"],
                part,
            )
        ]


def _name(part: PartResult, result: SubsystemResult) -> str:
    if sum(other.part.label == part.part.label for other in result.parts) == 1:
        return part.part.label
    return f"{part.part.label} ({part.part.tag or part.channel.replace('_', ' ')})"


def _better_dc(part: PartResult, result: SubsystemResult) -> Iterator[_Trial]:
    for dc in (step for step in _DC_STEPS if step > part.dc):
        values = {"dc": Fraction(dc), "dc_measure": None, "failure_modes": ()}
        yield _Trial(
            f"DC of {_name(part, result)} from {percent(part.dc)} to {percent(dc)}",
            values,
            [f"dc={dc}%"],
            part,
        )


def _longer_life(part: PartResult, result: SubsystemResult) -> Iterator[_Trial]:
    """A part that wears is tried with more cycles, so that it keeps its time to be replaced."""
    now, cycles = part.mttfd or Fraction(0), part.part.b10d or part.part.b10
    for mttfd in (step for step in _MTTFD_STEPS if step > now):
        text = f"MTTFd of {_name(part, result)} from {figure(now)} to {years(mttfd)}"
        if cycles:
            key, more = "b10d" if part.part.b10d else "b10", _rounded_up(cycles * mttfd / now)
            text += f" ({key.capitalize()} {given(Fraction(more))})"
            yield _Trial(text, {key: Fraction(more)}, [f"{key}={more}"], part)
        else:
            values = {**dict.fromkeys((*LIFETIME_KEYS, "dangerous")), "mttfd": Fraction(mttfd)}
            yield _Trial(text, values, [f"mttfd={mttfd} years"], part)


def _rounded_up(cycles: Fraction) -> int:
    """To three digits."""
    unit: int = 10 ** max(len(str(ceil(cycles))) - 3, 0)
    return ceil(cycles / unit) * unit


def _better_software(part: PartResult, result: SubsystemResult) -> Iterator[_Trial]:
    software = part.part.software
    for level in Level:
        if software and level > software.level:
            text = f"Software of {_name(part, result)} from level {software.level} to {level}"
            yield _Trial(
                text,
                {"software": software.model_copy(update={"level": level})},
                [f"software.level={level}"],
                part,
            )


def _more_ccf(subsystem: Subsystem, score: Score) -> Iterator[_Trial]:
    for line in sorted((line for line in score.lines if not line.claim), key=lambda line: line.points):
        claims = (subsystem.ccf or Ccf()).model_copy(update={line.name: _REASON})
        text = (
            f"Claiming one more CCF measure for {subsystem.id}, of at "
            f"least {figure(line.points)} points (such as {line.name}),"
        )
        yield _Trial(text, {"ccf": claims}, [f"ccf.{line.name}={_YES}"])


def _more_hsr(result: SubsystemResult, score: Score) -> Iterator[_Trial]:
    for line in sorted((line for line in score.lines if not line.claim), key=lambda line: line.points):
        values: dict[str, object] = {"hsr": _meeting(line.name, result.subsystem.hsr)}
        settings = list(_hsr_settings("", line.name, result.subsystem.hsr))
        for each in (each for each in result.parts if name_of(each.part) in line.lost_by):
            settings += _hsr_settings(f"{_place(each)}.", line.name, each.part.hsr)
        for channel in result.channels if line.lost_by else ():
            values[channel.key] = tuple(
                _supposed(each, {"hsr": _meeting(line.name, each.part.hsr)})
                if name_of(each.part) in line.lost_by
                else written
                for each, written in zip(channel.parts, getattr(result.subsystem, channel.key), strict=True)
            )
        parts = f", and stating it for {' and '.join(line.lost_by)}," if line.lost_by else ""
        yield _Trial(f"Meeting HSR criterion {line.name} in {result.id}{parts}", values, settings)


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
            detail = f" and a PFHd of {float(pfhd):.2g}" if pfhd else ""
            yield _Trial(
                f"Replacing {result.id} with one of PL {level}{detail}",
                {"declared": better, "component": None},
                [f"declared={{pl: {level}{f', pfhd: {float(pfhd)!r}' if pfhd else ''}}}"],
            )


def _ideal(subsystem_id: str, category: Category) -> Subsystem:
    """The best that a category can be."""
    part = SupposedPart.model_construct(mttfd=Fraction(2500), dc=Fraction(99), well_tried=_REASON)
    return Subsystem.model_construct(
        id=subsystem_id,
        category=category,
        test_rate="continuous",
        ccf=Ccf().model_copy(update=dict.fromkeys(Ccf.known_keys(), _REASON)),
    ).model_copy(update=dict.fromkeys(channel_keys(category), (part,)))


def _what_is_needed(limiting: list[SubsystemResult], required: Level, context: Context) -> str:
    names = " and ".join(dict.fromkeys(result.id for result in limiting))
    faulty = {
        r.id: None
        for r in limiting
        for inner in r.walk()
        if any(f.is_error and f.code != "category-not-met" for f in inner.findings)
    }
    if faulty:
        return (
            f"No single change of data reaches {required}. Mend the errors in {' and '.join(faulty)} first."
        )
    for category in (category for category in Category if category is not Category.TWO_M):
        trials = {result.id: _ideal(result.id, category) for result in limiting}
        if limiting and reaches(assess_chain(replace(context, trials=trials)).level, required):
            present = {str(result.category)[:1] for result in limiting} == {category.value}
            how = (
                "can reach it, but only with several changes together"
                if present
                else "is the lowest that can reach it"
            )
            return f"No single change reaches {required}. For {names}, category {category} {how}."
    return f"No single change reaches {required}. Use fewer subsystems in series, or better ones throughout."
