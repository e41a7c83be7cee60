"""Each function's level against its MPLr."""

from mkdocs_safety_case.assessment.required.requirements import muted_by
from mkdocs_safety_case.assessment.results.functions import FunctionResult
from mkdocs_safety_case.assessment.results.machines import MachineResult
from mkdocs_safety_case.publishing.documents.calculation.coverage import NOT_COVERED, leave_out
from mkdocs_safety_case.publishing.documents.calculation.expressions import rank, rank_of_input
from mkdocs_safety_case.publishing.documents.calculation.grid import AGREEMENT, Column, Layout, Row
from mkdocs_safety_case.publishing.documents.calculation.sources import Sources
from mkdocs_safety_case.publishing.documents.calculation.subsystems import Subsystems
from mkdocs_safety_case.publishing.verdicts import achieved_text, caveats_of, verdict_of

FUNCTIONS = Layout(
    "Functions",
    "To reach the MPLr is not all: the case's verdict also weighs open errors and unconfirmed tables.",
    [
        Column("id", "Function", "", 16),
        Column("title", "Title", "", 36),
        Column("mplr", "MPLr", "From the tool, not recalculated", 12),
        Column("level", "MPLa", "Sheet Combining", 12, compared=True),
        Column("pfhd", "PFHd (per hour)", "", compared=True, is_rate=True),
        Column("met", "MPLr reached", "", 12, compared=True),
        AGREEMENT,
        Column("verdict", "Verdict of the case", "From the tool, not recalculated", 24),
        Column("remarks", "Remarks", "", 70),
    ],
)


def add_functions(sources: Sources) -> None:
    machine, subsystems = sources.machine, Subsystems(sources)
    chains = {
        name: subsystems.row_of(result.chain, result.function.process_safety_time)
        for name, result in machine.functions.items()
    }
    functions = {name: result.function for name, result in machine.functions.items()}
    for name, result in machine.functions.items():
        row = sources.book.add(
            FUNCTIONS,
            id=name,
            title=result.function.title,
            mplr=str(result.mplr or "none"),
            verdict=verdict_of(result, machine).text,
        )
        remarks, met = caveats_of(result, machine), "yes" if result.met else "no"
        if (chain := chains[name]) is None:
            row.cells |= dict.fromkeys(("level", "pfhd", "met", "agreement"), NOT_COVERED)
            row.cells |= {
                "level_ours": achieved_text(result.chain),
                "pfhd_ours": result.pfhd,
                "met_ours": met,
            }
            remarks.insert(0, "The sheet Not covered says why it has no formulas.")
        else:
            row.compare("level", chain.at("level"), achieved_text(result.chain))
            row.compare("pfhd", chain.at("pfhd") if "pfhd" in chain.cells else '"none"', result.pfhd)
            row.compare("met", _reached(result, chain), met)
            involved = [machine.functions[each] for each in (name, *muted_by(name, functions))]
            is_lowered = result.mplr and result.mplr != result.requirement.overall
            if is_lowered and (kept := _reductions_hold(involved, machine, chains)):
                overall = result.requirement.overall or "none"
                row.calculate("mplr", f'IF({kept},"{result.mplr}","{overall}")', str(result.mplr))
                remark = (
                    f"Its MPLr is lowered from {overall} by another function. "
                    f"If that one loses the level it needs, {overall} is used here."
                )
                remarks.insert(0, remark)
                leave_out(sources.book, name, f"{remark} The reduction is not assessed again.")
        row.cells["remarks"] = " ".join(remarks)


def _reached(result: FunctionResult, chain: Row) -> str:
    enough = "TRUE" if result.chain.excluded else f"{chain.at('rank')}>={rank_of_input('{mplr}')}"
    return f'IF({{mplr}}="none","no",IF(AND({chain.at("sound")}="yes",{enough}),"yes","no"))'


def _reductions_hold(
    involved: list[FunctionResult], machine: MachineResult, chains: dict[str, Row | None]
) -> str:
    """A changed input must not leave a requirement lowered by a function that no longer does its part."""
    conditions = []
    for reduction in (each for result in involved for each in result.requirement.reductions):
        other = machine.functions.get(reduction.function.id) if reduction.function else None
        if other and (chain := chains[other.id]):
            conditions.append(f'{chain.at("sound")}="yes"')
            if "rank" in chain.cells:
                conditions.append(f"{chain.at('rank')}>={rank(other.mpla if not other.met else other.mplr)}")
    return f"AND({','.join(conditions)})" if conditions else ""
