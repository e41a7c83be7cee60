"""Parts in parallel within one channel, counted as a block of category 3 (ISO 19014-2, 7.5.3.1 and 7.6)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from mkdocs_safety_case.assessment.results.subsystem_results import BlockResult, ChannelResult, PartResult
from mkdocs_safety_case.assessment.worksheet import Worksheet
from mkdocs_safety_case.model.claims import NO_CLAIM, Claim
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.hardware import Subsystem
from mkdocs_safety_case.model.levels import Category
from mkdocs_safety_case.model.messages import OR, Figure, Message, Percent, Term, Years, formula, listed, msg
from mkdocs_safety_case.model.spelling import key_form, tag_form
from mkdocs_safety_case.standards import bands, formulas
from mkdocs_safety_case.standards.formulas import CCF_PASS, average_dc

_CLAUSE = "ISO 19014-2, 7.5.3.1 and 7.6"
RatesAndDcs = list[tuple[Fraction, Fraction]]


def with_blocks(
    parts: tuple[PartResult, ...], subsystem: Subsystem, ccf: Fraction, sheet: Worksheet
) -> tuple[tuple[PartResult, ...], tuple[BlockResult, ...]]:
    """The channel's parts, marked where their block earns its credit; and those blocks."""
    groups: dict[str, list[PartResult]] = {}
    for result in (result for result in parts if result.part.block):
        groups.setdefault(key_form(result.part.block), []).append(result)
    blocks = []
    for members in groups.values():
        first, name = members[0], members[0].part.block
        claim, label = _claim_for(name, subsystem), msg("Block {name}", name=name)
        faults = [*_faults_of_parts(members, parts), *_faults_of_measures(claim, subsystem, ccf)]
        if why := listed(faults or _faults_of_figures(members, sheet), "; "):
            owner, here = subsystem.id, first.part.at("block")
            message = msg("The block '{name}' of {id} counts in series: {why}.", name=name, id=owner, why=why)
            sheet.report(Code.BLOCK_NOT_CREDITED, here, message, about=(name, first.channel))
            sheet.step(label, msg("It does not meet category 3"), msg("in series"), _CLAUSE)
        else:
            tags, dc = listed((member.part.tag for member in members), OR), Percent(_dc_of(members))
            working = msg("{tags} is enough; DC {dc}, CCF {ccf}", tags=tags, dc=dc, ccf=Figure(ccf))
            sheet.step(label, working, msg("as category 3"), _CLAUSE)
            marked = tuple(replace(member, block=name) for member in members)
            blocks.append(BlockResult(name, marked, _mttfd(name, members, sheet), claim))
    in_blocks = {member.position: member for block in blocks for member in block.parts}
    return tuple(in_blocks.get(result.position, result) for result in parts), tuple(blocks)


def as_counted(parts: Iterable[PartResult], blocks: Iterable[BlockResult]) -> RatesAndDcs:
    """The failure rate and the DC of each part in series, and of each block as one part."""
    return [
        *((each.failure_rate, each.dc) for each in parts if not (each.excluded or each.block)),
        *((1 / block.mttfd, _dc_of(block.parts)) for block in blocks),
    ]


def weighings(channels: Iterable[ChannelResult]) -> list[RatesAndDcs]:
    """What DCavg is the average of: first part by part, and then, if there are blocks, with each as one."""
    functional = [channel for channel in channels if channel.key != "test_channel"]
    plain = [(p.failure_rate, p.dc) for channel in functional for p in channel.parts if not p.excluded]
    if not any(channel.blocks for channel in functional):
        return [plain]
    return [plain, [pair for channel in functional for pair in as_counted(channel.parts, channel.blocks)]]


def check_unused_claims(subsystem: Subsystem, sheet: Worksheet) -> None:
    for name in subsystem.blocks:
        if not any(key_form(part.block) == key_form(name) for part in subsystem.parts if part.block):
            problem = msg("No part of {id} is in the block '{name}'.", id=subsystem.id, name=name)
            remedy = msg("Give its parts that 'block'.")
            sheet.report(Code.IGNORED_VALUE, subsystem.at("blocks"), problem, remedy, about=("blocks", name))


def _claim_for(name: str, subsystem: Subsystem) -> Claim:
    """What `blocks` says of this block. If two keys spell its name, the weaker claim counts."""
    claims = [claim for key, claim in subsystem.blocks.items() if key_form(key) == key_form(name)]
    return min(claims, key=lambda claim: claim.justified, default=NO_CLAIM)


def _faults_of_parts(members: list[PartResult], channel: tuple[PartResult, ...]) -> Iterator[Message]:
    if len(members) < 2:
        yield msg("it needs a second part in the same channel")
    if not all(member.mttfd for member in members):
        yield msg("each part needs a lifetime, and none can be excluded")
    uses = Counter(tag_form(result.part.tag) for result in channel)
    if any(not (form := tag_form(member.part.tag)) or uses[form] > 1 for member in members):
        yield msg("each part needs a tag that no other part of the channel has")
    if len({member.part.role for member in members} - {None}) > 1:
        yield msg("its parts must have the same role")


def _faults_of_measures(claim: Claim, subsystem: Subsystem, ccf: Fraction) -> Iterator[Message]:
    if not claim.justified:
        yield msg("say under 'blocks' why one of its parts is enough")
    if ccf < CCF_PASS:
        yield msg("CCF scores {score}, and {least} are needed", score=Figure(ccf), least=CCF_PASS)
    if (subsystem.diagnostic_interval or 0) >= formulas.DAY_IN_SECONDS:
        yield msg("the diagnostic_interval must be under 24 h")
    if isinstance(subsystem.test_rate, Fraction) and subsystem.test_rate < 1:
        yield msg("it must be tested at least as often as it is demanded")


def _faults_of_figures(members: list[PartResult], sheet: Worksheet) -> Iterator[Message]:
    shortest = min(1 / each.failure_rate for each in members)
    least = bands.start_of(sheet, bands.MTTFD, "low")
    if shortest < least:
        yield msg("a part lasts {mttfd}, and {least} are needed", mttfd=Years(shortest), least=Figure(least))
    dc, least = _dc_of(members), bands.start_of(sheet, bands.DC, "low")
    if dc < least:
        yield msg("its parts' own DC is {dc}, and {least} is needed", dc=Percent(dc), least=Percent(least))


def _dc_of(members: Iterable[PartResult]) -> Fraction:
    """The average of the parts' own DC. An HSR score would not find the fault of one of two parts."""
    own = ((each, each.part.dc or each.part.dc_measure or each.part.failure_modes) for each in members)
    return average_dc([(each.failure_rate, each.dc if has_own else Fraction(0)) for each, has_own in own])


def _mttfd(name: str, members: list[PartResult], sheet: Worksheet) -> Fraction:
    """The block's MTTFd. Category 3 has two channels, so of more parts the two that fail most count."""
    cap = formulas.channel_cap(Category.THREE)
    first, second = sorted(min(1 / member.failure_rate, cap) for member in members)[:2]
    total = sum((member.failure_rate for member in members), Fraction(0))
    parallel, series = formulas.symmetrised(first, second), 1 / total
    working = msg(
        "The better of {formula} = {parallel}, each capped at {cap}, and in series 1 / {rate} = {series}",
        formula=symmetry_formula(first, second),
        parallel=Figure(parallel),
        cap=Figure(cap),
        rate=Term(total),
        series=Figure(series),
    )
    mttfd = max(parallel, series)
    sheet.step(msg("MTTFd, block {name}", name=name), working, Years(mttfd), "ISO 13849-1, D.1 and D.2")
    return mttfd


def symmetry_formula(first: Fraction, second: Fraction) -> Message:
    """How the MTTFd of two channels is worked out."""
    return formula("2/3 × ({a} + {b} − 1 / (1/{a} + 1/{b}))", a=Figure(first), b=Figure(second))
