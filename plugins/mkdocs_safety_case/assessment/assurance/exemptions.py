"""Whether an existing system is still the one that was exempted (ISO 19014-2, 5.2).

A test can be repeated or carried over after a change. An exemption cannot.
"""

from collections.abc import Iterable, Iterator, Mapping

from mkdocs_safety_case.assessment.assurance.stamps import change_of, short_digest, stamped_items
from mkdocs_safety_case.assessment.assurance.tested_design import Designs
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, Trace, VerificationResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Exemption, Function
from mkdocs_safety_case.model.messages import Message, formula, listed, msg
from mkdocs_safety_case.model.spelling import suggestion
from mkdocs_safety_case.model.verifications import EXEMPT_DESIGN, Verification

_Verifications = Mapping[str, VerificationResult]


def exempt_functions(
    case: MachineCase,
    trace: Trace,
    verifications: _Verifications,
    designs: Designs,
    base: MachineResult | None,
) -> tuple[frozenset[str], list[Finding]]:
    """The ids of those whose exemption holds, and a finding for each other that claims one."""
    exempt, findings = set(), []
    for function in case.all_of(Function):
        if (claim := function.exempt) is None:
            continue
        faults = [*_lacking_statements(claim), *_faults_of_validation(function, claim, verifications)]
        if not faults:
            # Only this function's design: another verification may cover more.
            own = verifications[claim.verification.id].verification
            own = own.model_copy(update={"verifies": tuple(t for t in own.verifies if t.id == function.id)})
            others = [verifications[each.id] for each in trace.verifications_in(function.id)]
            faults += _signs_of_change(function, designs.of(own), others)
            faults += _earlier_exemptions(function, claim, designs.of(own), case)
            faults += _faults_as_a_model(function, claim, own, designs, base)
        if faults:
            message = msg(
                "{function} is not exempt, and is assessed like any other: {reasons}. "
                "If the system has changed, remove 'exempt' and analyse the impact with 'safety-case diff'.",
                function=function.id,
                reasons=listed(faults, "; "),
            )
            findings.append(Code.EXEMPTION_LAPSED.at(function.at("exempt"), message, function.id))
        else:
            exempt.add(function.id)
    return frozenset(exempt), findings


def _lacking_statements(claim: Exemption) -> Iterator[Message]:
    for key in ("standard", "usage", "design"):
        if not getattr(claim, key).justified:
            yield msg("its '{key}' is not stated in words that count", key=key)
    # No older case has this key, so it can ask for the yes under rule set 1 too.
    if claim.usage.justified and not claim.usage.starts_with_yes:
        yield msg("its 'usage' is not stated with 'yes, ' before the reason")


def _faults_of_validation(
    function: Function, claim: Exemption, verifications: _Verifications
) -> Iterator[Message]:
    name = claim.verification.id
    if (result := verifications.get(name)) is None:
        problem, hint = msg("there is no verification '{id}'", id=name), suggestion(name, verifications)
        yield formula("{problem} ({hint})", problem=problem, hint=hint) if hint else problem
    elif function.id not in [target.id for target in result.verification.verifies]:
        yield msg("{id} does not name it under 'verifies'", id=name)
    elif result.reported != "passed":
        yield msg("{id} is failed", id=name) if result.reported == "failed" else msg("{id} is open", id=name)
    elif not result.has_evidence:
        yield msg("{id} has no evidence", id=name)
    elif result.changed:
        yield msg("since {id} was tied to the design, {changes}", id=name, changes=listed(result.changed))
    elif result.stamp is None:
        yield msg("{id} is not tied to the design by 'safety-case tested'", id=name)
    elif result.stamp.carried_over:
        yield msg("{id} was carried over after a change", id=name)
    elif result.stamp.superseded:
        yield msg("{id} was tied again after a change", id=name)


def _possible_changes(*labels: str) -> list[Message]:
    return [change_of(label, was_there=was_there) for label in labels for was_there in (True, False)]


def _signs_of_change(
    function: Function, design: Mapping[str, str], results: Iterable[VerificationResult]
) -> Iterator[Message]:
    """What the function's stamps have seen. A new verification, or a deleted stamp, does not undo that."""
    ours = _possible_changes(*design)
    for result in results:
        name = result.verification.id
        stored = {change for entry in result.carried_over for change in entry.changes}
        seen = sorted((each for each in ours if each in result.changed or str(each) in stored), key=str)
        is_of_it_alone = {target.id for target in result.verification.verifies} == {function.id}
        if result.outcome == "failed":
            yield msg("{id} has failed", id=name)
        elif seen:
            yield msg("the stamp of {id} shows that {changes}", id=name, changes=listed(seen))
        elif is_of_it_alone and result.stamp and result.stamp.superseded:
            yield msg("{id} was tied again after a change", id=name)


def _earlier_exemptions(
    function: Function, claim: Exemption, design: Mapping[str, str], case: MachineCase
) -> Iterator[Message]:
    """Finds an earlier exemption with another design. Its stamp outlives its verification."""
    for kept in (kept for stamps in case.stamps.values() for kept in stamps):
        is_another = kept.file.record != f"verification {claim.verification.id}"
        if kept.file.tested and kept.machine == case.machine.id and is_another:
            then = stamped_items(kept.file.tested.covers)
            differs = any(then.get(label, digest) != digest for label, digest in design.items())
            if differs and _was_of(function, then, design, case):
                yield msg("it was exempt with another design, under {record}", record=kept.file.record)


def _was_of(function: Function, then: Mapping[str, str], now: Mapping[str, str], case: MachineCase) -> bool:
    """Whether a stamp was of this function. After a rename, its design or a subsystem tells."""
    label = EXEMPT_DESIGN + function.id
    gone = [
        digest
        for each, digest in then.items()
        if each.startswith(EXEMPT_DESIGN) and each.removeprefix(EXEMPT_DESIGN) not in case.records
    ]
    shares_a_subsystem = any(each.startswith("subsystem ") and each in then for each in now)
    return label in then or now.get(label) in gone or bool(gone and shares_a_subsystem)


def _faults_as_a_model(
    function: Function,
    claim: Exemption,
    validation: Verification,
    designs: Designs,
    base: MachineResult | None,
) -> Iterator[Message]:
    """A model that changes its base's existing system has modified it, whatever it has tested since."""
    theirs = base.functions.get(function.id) if base else None
    if base is None or theirs is None or theirs.function.exempt is None:
        return
    if not theirs.exempt:
        yield msg("it is not exempt on the base, {base}", base=base.id)
    elif short_digest(theirs.function.exempt.design) != short_digest(claim.design):
        yield msg("its 'design' is not that of the base, {base}", base=base.id)
    else:
        compared = _possible_changes(EXEMPT_DESIGN + function.id)
        if changes := [
            each for each in designs.differences_from(base.id, validation) if each not in compared
        ]:
            yield msg("against the base, {base}, {changes}", base=base.id, changes=listed(changes))
