"""Parts in parallel within one channel, counted as a block of category 3 (ISO 19014-2, 7.5.3.1 and 7.6)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.results.subsystem_results import BlockResult, PartResult
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.claims import NO_CLAIM, Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.display import figure, percent, term, years
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.spelling import key_form, tag_form
from mkdocs_safety_case.standards import bands, formulas
from mkdocs_safety_case.standards.formulas import CCF_PASS, average_dc

_CLAUSE = "ISO 19014-2, 7.5.3.1 and 7.6"
_ZERO = Fraction(0)


def with_blocks(
    parts: tuple[PartResult, ...], subsystem: Subsystem, ccf: Fraction, sheet: Worksheet
) -> tuple[tuple[PartResult, ...], tuple[BlockResult, ...]]:
    """The channel's parts, marked where their block earns its credit; and those blocks."""
    groups: dict[str, list[PartResult]] = {}
    for result in (result for result in parts if result.part.block):
        groups.setdefault(key_form(result.part.block), []).append(result)
    blocks = []
    for members in groups.values():
        name = members[0].part.block
        claim = _claim_for(name, subsystem)
        faults = [*_faults_of_parts(members, parts), *_faults_of_measures(claim, subsystem, ccf)]
        if faults := faults or list(_faults_of_figures(members, sheet)):
            message = f"The block '{name}' of {subsystem.id} counts in series: {'; '.join(faults)}."
            sheet.report(Code.BLOCK_NOT_CREDITED, members[0].part.at("block"), message)
            sheet.step(f"Block {name}", "It does not meet category 3", "in series", _CLAUSE)
        else:
            marked = tuple(replace(member, block=name) for member in members)
            blocks.append(BlockResult(name, marked, _mttfd(name, members, ccf, sheet), claim))
    in_blocks = {member.position: member for block in blocks for member in block.parts}
    return tuple(in_blocks.get(result.position, result) for result in parts), tuple(blocks)


def as_counted(parts: Iterable[PartResult], blocks: Iterable[BlockResult]) -> list[tuple[Fraction, Fraction]]:
    """The failure rate and the DC of each part in series, and of each block as one part."""
    return [
        *((each.failure_rate, each.dc) for each in parts if not (each.excluded or each.block)),
        *((1 / block.mttfd, _dc_of(block.parts)) for block in blocks),
    ]


def check_unused_claims(subsystem: Subsystem, sheet: Worksheet) -> None:
    for name in subsystem.blocks:
        if not any(key_form(part.block) == key_form(name) for part in subsystem.parts if part.block):
            message = f"No part of {subsystem.id} is in the block '{name}'. Give its parts that 'block'."
            sheet.report(Code.IGNORED_VALUE, subsystem.at("blocks"), message)


def _claim_for(name: str, subsystem: Subsystem) -> Claim:
    """If two keys spell the name, the weaker counts."""
    claims = [claim for key, claim in subsystem.blocks.items() if key_form(key) == key_form(name)]
    return min(claims, key=lambda claim: claim.justified, default=NO_CLAIM)


def _faults_of_parts(members: list[PartResult], channel: tuple[PartResult, ...]) -> Iterator[str]:
    if len(members) < 2:
        yield "it needs a second part in the same channel"
    if not all(member.mttfd for member in members):
        yield "each part needs a lifetime, and none can be excluded"
    uses = Counter(tag_form(result.part.tag) for result in channel)
    if any(not (form := tag_form(member.part.tag)) or uses[form] > 1 for member in members):
        yield "each part needs a tag that no other part of the channel has"
    if len({member.part.role for member in members} - {None}) > 1:
        yield "its parts must have the same role"


def _faults_of_measures(claim: Claim, subsystem: Subsystem, ccf: Fraction) -> Iterator[str]:
    if not claim.justified:
        yield "say under 'blocks' why one of its parts is enough"
    if ccf < CCF_PASS:
        yield f"CCF scores {figure(ccf)}, and {CCF_PASS} are needed"
    if (subsystem.diagnostic_interval or 0) >= formulas.DAY_IN_SECONDS:
        yield "the diagnostic_interval must be under 24 h"
    if isinstance(subsystem.test_rate, Fraction) and subsystem.test_rate < 1:
        yield "it must be tested at least as often as it is demanded"


def _faults_of_figures(members: list[PartResult], sheet: Worksheet) -> Iterator[str]:
    shortest, least = min(_lifetimes(members)), bands.start_of(sheet, bands.MTTFD, "low")
    if shortest < least:
        yield f"a part lasts {years(shortest)}, and {figure(least)} are needed"
    dc, least = _dc_of(members), bands.start_of(sheet, bands.DC, "low")
    if dc < least:
        yield f"its parts' own DC is {percent(dc)}, and {percent(least)} is needed"


def _lifetimes(members: list[PartResult]) -> list[Fraction]:
    return [1 / member.failure_rate for member in members]


def _dc_of(members: Iterable[PartResult]) -> Fraction:
    """An HSR score stands for a DC in category 2M alone. It would not find the fault of one of two parts."""
    return average_dc(
        [
            (
                each.failure_rate,
                each.dc if each.part.dc or each.part.dc_measure or each.part.failure_modes else _ZERO,
            )
            for each in members
        ]
    )


def _mttfd(name: str, members: list[PartResult], ccf: Fraction, sheet: Worksheet) -> Fraction:
    """Category 3 has two channels, so of more parts the two that fail most count."""
    cap = formulas.channel_cap(Category.THREE)
    first, second = (min(each, cap) for each in sorted(_lifetimes(members))[:2])
    total = sum((member.failure_rate for member in members), _ZERO)
    parallel, series = formulas.symmetrised(first, second), 1 / total
    tags, a, b = " or ".join(member.part.tag for member in members), figure(first), figure(second)
    working = f"{tags} is enough; DC {percent(_dc_of(members))}, CCF {figure(ccf)}"
    sheet.step(f"Block {name}", working, "as category 3", _CLAUSE)
    working = (
        f"The better of 2/3 × ({a} + {b} − 1 / (1/{a} + 1/{b})) = {figure(parallel)}, each capped at "
        f"{figure(cap)}, and in series 1 / {term(total)} = {figure(series)}"
    )
    sheet.step(f"MTTFd, block {name}", working, years(max(parallel, series)), "ISO 13849-1, D.1 and D.2")
    return max(parallel, series)
