"""Whether an existing system is still the one that was exempted (ISO 19014-2, 5.2).

A test can be repeated or carried over after a change. An exemption cannot.
"""

from collections.abc import Iterable, Iterator, Mapping

from mkdocs_safety_case.assessment.assurance.stamps import short_digest, stamped_items
from mkdocs_safety_case.assessment.assurance.tested_design import Designs
from mkdocs_safety_case.assessment.results.machine_results import MachineResult, Trace, VerificationResult
from mkdocs_safety_case.model.case import MachineCase
from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.findings import Finding
from mkdocs_safety_case.model.functions import Exemption, Function
from mkdocs_safety_case.model.spelling import did_you_mean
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
            message = (
                f"{function.id} is not exempt, and is assessed like any other: {'; '.join(faults)}. "
                "If the system has changed, remove 'exempt' and analyse the impact with 'safety-case diff'."
            )
            findings.append(Code.EXEMPTION_LAPSED.at(function.at("exempt"), message, function.id))
        else:
            exempt.add(function.id)
    return frozenset(exempt), findings


def _lacking_statements(claim: Exemption) -> Iterator[str]:
    for key in ("standard", "usage", "design"):
        if not getattr(claim, key).justified:
            yield f"its '{key}' is not stated in words that count"
    # No older case has this key, so it can ask for the yes under rule set 1 too.
    if claim.usage.justified and not claim.usage.starts_with_yes:
        yield "its 'usage' is not stated with 'yes, ' before the reason"


def _faults_of_validation(
    function: Function, claim: Exemption, verifications: _Verifications
) -> Iterator[str]:
    name = claim.verification.id
    if (result := verifications.get(name)) is None:
        hint = did_you_mean(name, verifications).strip()
        yield f"there is no verification '{name}'" + (f" ({hint})" if hint else "")
    elif function.id not in [target.id for target in result.verification.verifies]:
        yield f"{name} does not name it under 'verifies'"
    elif result.reported != "passed":
        yield f"{name} is {result.reported}"
    elif not result.has_evidence:
        yield f"{name} has no evidence"
    elif result.changed:
        yield f"since {name} was tied to the design, {', '.join(result.changed)}"
    elif result.stamp is None:
        yield f"{name} is not tied to the design by 'safety-case tested'"
    elif result.stamp.carried_over or result.stamp.superseded:
        yield f"{name} was {'carried over' if result.stamp.carried_over else 'tied again'} after a change"


def _signs_of_change(
    function: Function, design: Mapping[str, str], results: Iterable[VerificationResult]
) -> Iterator[str]:
    """A new verification, or a deleted stamp, does not undo what the function's other stamps have seen."""
    ours = {f"{label} {how}" for label in design for how in ("changed", "was added")}
    for result in results:
        name = result.verification.id
        seen = [*result.changed, *(change for entry in result.carried_over for change in entry.changes)]
        is_of_it_alone = {target.id for target in result.verification.verifies} == {function.id}
        if result.outcome == "failed":
            yield f"{name} has failed"
        elif changes := sorted(ours.intersection(seen)):
            yield f"the stamp of {name} shows that {', '.join(changes)}"
        elif is_of_it_alone and result.stamp and result.stamp.superseded:
            yield f"{name} was tied again after a change"


def _earlier_exemptions(
    function: Function, claim: Exemption, design: Mapping[str, str], case: MachineCase
) -> Iterator[str]:
    """The stamp of the verification that the exemption named before outlives that verification."""
    for kept in (kept for stamps in case.stamps.values() for kept in stamps):
        is_another = kept.file.record != f"verification {claim.verification.id}"
        if kept.file.tested and kept.machine == case.machine.id and is_another:
            then = stamped_items(kept.file.tested.covers)
            differs = any(then.get(label, digest) != digest for label, digest in design.items())
            if differs and _was_of(function, then, design, case):
                yield f"it was exempt with another design, under {kept.file.record}"


def _was_of(function: Function, then: Mapping[str, str], now: Mapping[str, str], case: MachineCase) -> bool:
    """A function that was renamed is known by the name of its design, or by a subsystem."""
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
) -> Iterator[str]:
    """A model that changes its base's existing system has modified it, whatever it has tested since."""
    theirs = base.functions.get(function.id) if base else None
    if base is None or theirs is None or theirs.function.exempt is None:
        return
    if not theirs.exempt:
        yield f"it is not exempt on the base, {base.id}"
    elif short_digest(theirs.function.exempt.design) != short_digest(claim.design):
        yield f"its 'design' is not that of the base, {base.id}"
    else:
        differences = designs.differences_from(base.id, validation)
        if changes := [each for each in differences if not each.startswith(EXEMPT_DESIGN)]:
            yield f"against the base, {base.id}, {', '.join(changes)}"
