"""Makes the audit evidence: one zip that can be read and checked without this product."""

import datetime
import gc
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from mkdocs_safety_case.assessment.results.machine_results import Assessment
from mkdocs_safety_case.evidence.archives import signatures
from mkdocs_safety_case.evidence.archives.bags import bag_of, sha256_of
from mkdocs_safety_case.evidence.changes.impact_report import EarlierRelease, changes_since
from mkdocs_safety_case.evidence.snapshots import selftest
from mkdocs_safety_case.evidence.snapshots.enclosed_sources import Sources, assess_sources, collect_sources
from mkdocs_safety_case.evidence.snapshots.release import (
    SNAPSHOT_FORMAT,
    blocking_findings,
    date_of,
    obstacles,
    release_identity,
    revision_of,
)
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.messages import NO_MESSAGE, Message, listed, msg, sentences
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from mkdocs_safety_case.publishing.documents.pdf.press import Press, pdf_press
from mkdocs_safety_case.publishing.documents.word.word_file import word_documents
from mkdocs_safety_case.publishing.documents.workbooks.calculating_workbook import calculations
from mkdocs_safety_case.publishing.files import Content, atomically, removed_on_success, write_file, write_zip
from mkdocs_safety_case.publishing.pages.publication import Changes, Publication, standalone_site
from mkdocs_safety_case.publishing.pages.templating import Templates
from mkdocs_safety_case.publishing.progress import Progress
from mkdocs_safety_case.publishing.reports.results_json import dumps, results_json
from mkdocs_safety_case.publishing.reports.text_reports import Line, indented, printed_table


@dataclass(frozen=True)
class SnapshotOptions:
    """How to make a snapshot. With `exclusive`, nothing of a machine outside the assessment may get in."""

    draft: bool
    overwrite: bool
    exclusive: bool
    key: Path | None
    fonts: Sequence[Path]
    templates: Templates
    headroom: str = "auto"


@dataclass(frozen=True)
class SnapshotPlan:
    """All that a snapshot is made from, but not the assessment: a large case would be in memory twice."""

    output: Path
    options: SnapshotOptions
    machines: list[str]
    sources: Sources
    revision: Revision
    moment: datetime.datetime
    # Why it is a draft, if it is one.
    draft: Message
    changes: dict[str, Changes]
    changes_json: str
    # What the copy of the sources must give too.
    digest_of_levels: str
    function_files: list[str]

    def assess_copy(self, folder: Path) -> Assessment:
        """Assesses a copy of the sources. To make everything from it proves that the copy is complete."""
        for name, content in self.sources.files.items():
            write_file(folder / name, content)
        enclosed = assess_sources(folder, self.sources.root, self.machines)
        if not enclosed.case.readable:
            problem = msg(
                "The copied sources cannot be read. Does a record link to another machine's record?"
            )
            raise _refusal(problem, [each for each in enclosed.case.findings if each.is_error])
        if _digest_of_levels(enclosed) != self.digest_of_levels:
            raise SafetyCaseError(
                msg("The copied sources give other results than the originals. Did a file change meanwhile?")
            )
        return enclosed

    def revision_for(self, copy: Assessment) -> Revision:
        """The history under the names that the files have in the copy."""
        names = zip(self.function_files, _function_files(copy), strict=True)
        return replace(self.revision, history={new: self.revision.history.get(old, ()) for old, new in names})


def _refusal(problem: Message, details: Sequence[Line], *advice: Message) -> SafetyCaseError:
    return SafetyCaseError(listed([problem, *indented(details), *advice], "\n"))


def plan_snapshot(
    assessment: Assessment,
    output: Path,
    options: SnapshotOptions,
    since: EarlierRelease | None,
    progress: Progress,
) -> SnapshotPlan:
    """Collects what a snapshot needs, or says why none can be made."""
    for existing in (output, signatures.signature_path(output)):
        if existing.exists() and not options.overwrite:
            advice = msg("Choose another name, or add --force to replace it.")
            raise SafetyCaseError(msg("{path} exists already.", path=str(existing)), advice)
    case, machines = assessment.case, assessment.machines
    fonts = [font.resolve() for font in options.fonts if font.resolve().is_relative_to(case.project)]
    revision = revision_of(case, machines, [*options.templates.replaced(), *fonts])
    reasons = obstacles(machines, revision)
    if reasons and not options.draft:
        uncommitted = [msg("not committed: {file}", file=file) for file in revision.uncommitted]
        raise _refusal(
            sentences(msg("The case cannot be released."), reasons),
            [*blocking_findings(machines), *uncommitted, *filter(None, [revision.caveat])],
            msg("Mend that, or add --draft for a snapshot that is marked as a draft."),
        )
    if options.exclusive and (failures := machines[0].failed_elsewhere):
        advice = msg(
            "Not even a draft can be made, since it could not show another model's failure. "
            "Mend that, or make a draft of the whole case."
        )
        raise SafetyCaseError(listed([str(failures[0]), advice], "\n"))
    moment = date_of(revision)
    changes, changes_json = changes_since(since, assessment) if since else ({}, "")
    progress(msg("Collecting the sources"))
    return SnapshotPlan(
        output=output,
        options=options,
        machines=[machine.id for machine in machines],
        sources=collect_sources(case, machines, revision, moment, exclusive=options.exclusive),
        revision=revision,
        moment=moment,
        draft=(reasons or msg("It was made as a draft.")) if options.draft else NO_MESSAGE,
        changes=changes,
        changes_json=changes_json,
        digest_of_levels=_digest_of_levels(assessment),
        function_files=_function_files(assessment),
    )


def _digest_of_levels(assessment: Assessment) -> str:
    machines = results_json(assessment)["machines"]
    return sha256_of(dumps([[each["functions"], each["verifications"]] for each in machines]))


def _function_files(assessment: Assessment) -> list[str]:
    return [each.at().file for machine in assessment.machines for each in machine.case.all_of(Function)]


def write_snapshot(plan: SnapshotPlan, progress: Progress) -> str:
    """Writes the archive and its signature, and returns the archive's SHA-256."""
    # Frees the assessment that the plan was made from.
    gc.collect()
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as workers:
        press = workers.enter_context(pdf_press(plan.options.fonts, progress))
        enclosed = plan.assess_copy(Path(scratch, "sources").resolve())
        # The site and the PDFs show the same diagrams.
        engine = Engine(cache=Cache(Path(scratch, "diagrams")))
        workers.callback(engine.stop)
        publication = Publication(
            enclosed,
            plan.revision_for(enclosed),
            plan.options.templates,
            engine,
            draft=plan.draft,
            changes=plan.changes,
            headroom=plan.options.headroom,
        )
        publication.draw_ahead()
        payload = _spooled(_payload(publication, plan, progress, press), Path(scratch, "payload"))
        payload |= {"changes.json": plan.changes_json} if plan.changes else {}
        progress(msg("Writing the archive"))
        return _write(bag_of(payload, plan.moment.date()), plan)


def _spooled(files: Iterator[tuple[str, Content]], folder: Path) -> dict[str, Content]:
    """Keeps the files on disk, since the site of a large case would fill the memory."""
    folder.mkdir()
    payload: dict[str, Content] = {}
    for number, (name, content) in enumerate(files):
        payload[name] = file = content if isinstance(content, Path) else folder / str(number)
        if not isinstance(content, Path):
            file.write_bytes(content.encode() if isinstance(content, str) else content)
    return payload


def _payload(
    publication: Publication, plan: SnapshotPlan, progress: Progress, press: Press
) -> Iterator[tuple[str, Content]]:
    """The name and the content of each file of the snapshot."""
    sources, options, moment = plan.sources, plan.options, plan.moment
    assessment, commit = publication.assessment, publication.revision.commit
    progress(msg("Running the self-test"))
    comparisons = selftest.run_examples()
    if not selftest.passes(comparisons):
        raise SafetyCaseError(
            msg("This installation fails its self-test. Run 'safety-case selftest', and install it again.")
        )
    printed = press.start(publication, moment)
    about = {
        "format": SNAPSHOT_FORMAT,
        "product": release_identity(),
        "graphviz": publication.engine.graphviz_version(),
        "machines": list(publication.views),
        "exclusive": options.exclusive,
        "commit": commit and commit.id,
        "submodules": dict(publication.revision.submodules),
        "uncommitted": bool(publication.revision.uncommitted),
        "date": moment.isoformat(),
        "draft": bool(publication.draft),
        "root": sources.root,
        "excerpts": sources.excerpts,
    }
    yield "snapshot.json", dumps(about)
    yield "results.json", dumps(results_json(assessment))
    yield "selftest.txt", selftest.selftest_report(comparisons)
    contents: dict[str, object] = {"pdfs": printed, "changes": publication.changes}
    yield "README.txt", publication.templates.render("snapshot-readme.txt", draft=about["draft"], **contents)
    yield from ((f"sources/{name}", content) for name, content in sources.files.items())
    for machine in assessment.machines:
        for name in machine.tables_used:
            lines = printed_table(machine.tables[name], filter(None, [machine.confirmations.get(name)]))
            yield f"tables/{machine.id}/{name}.txt", "".join(f"{line}\n" for line in lines)
    # Each of these leaves a large tangle, which the next would otherwise add to.
    gc.collect()
    yield from ((f"docx/{name}", file) for name, file in word_documents(publication, moment, options.fonts))
    gc.collect()
    yield from ((f"calculation/{name}", file) for name, file in calculations(publication, moment))
    gc.collect()
    progress(msg("Making the site"))
    contents |= {"about": about, "machines": list(publication.views.values())}
    cover = publication.page("", msg("Evidence snapshot"), "overview", "cover.html", None, **contents)
    yield from ((f"site/{name}", content) for name, content in standalone_site(publication, cover))
    yield from ((f"pdf/{name}", file) for name, file in press.finish().items())


def _write(bag: dict[str, Content], plan: SnapshotPlan) -> str:
    options, signature = plan.options, signatures.signature_path(plan.output)
    # The old signature goes with the archive that it signed: both are replaced, or neither.
    with ExitStack() as old_signature, atomically(plan.output, overwrite=options.overwrite) as stream:
        write_zip(stream, bag, plan.moment)
        stream.flush()
        digest = sha256_of(Path(stream.name))
        signed = signatures.sign(Path(stream.name), options.key) if options.key else None
        old_signature.enter_context(removed_on_success(signature))
    if signed:
        write_file(signature, signed)
    return digest
