"""Makes the audit evidence: one zip that can be read and checked without this product."""

import datetime
import gc
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from mkdocs_safety_case.assessment.results.machines import Assessment
from mkdocs_safety_case.evidence import selftest, signatures
from mkdocs_safety_case.evidence.bags import Content, bag_of, sha256_of
from mkdocs_safety_case.evidence.release import (
    SNAPSHOT_FORMAT,
    blocking_findings,
    date_of,
    obstacles,
    release_identity,
    revision_of,
)
from mkdocs_safety_case.evidence.since import EarlierRelease, changes_since
from mkdocs_safety_case.evidence.sources import Sources, assess_sources, collect_sources
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.model.functions import Function
from mkdocs_safety_case.model.revision import Revision
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from mkdocs_safety_case.publishing.documents.calculation.assembly import calculations
from mkdocs_safety_case.publishing.documents.pdf import Press, pdf_press
from mkdocs_safety_case.publishing.documents.progress import Progress
from mkdocs_safety_case.publishing.documents.word import word_documents
from mkdocs_safety_case.publishing.files import atomically, removed_on_success, write_file, write_zip
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.pages.standalone import standalone_site
from mkdocs_safety_case.publishing.pages.templating import Templates
from mkdocs_safety_case.publishing.reports.results_json import Json, dumps, results_json
from mkdocs_safety_case.publishing.reports.text_reports import printed_table


@dataclass(frozen=True)
class SnapshotOptions:
    """`exclusive`: nothing of a machine that is not in the assessment may get in."""

    draft: bool = False
    overwrite: bool = False
    exclusive: bool = False
    key: Path | None = None
    fonts: Sequence[Path] = ()
    templates: Templates = field(default_factory=Templates)
    since: EarlierRelease | None = None


def write_snapshot(assessment: Assessment, output: Path, options: SnapshotOptions, progress: Progress) -> str:
    """Returns the archive's SHA-256."""
    for existing in (output, signatures.signature_path(output)):
        if existing.exists() and not options.overwrite:
            raise SafetyCaseError(
                f"{existing} exists already. Choose another name, or add --force to replace it."
            )
    case = assessment.case
    fonts = [font for font in options.fonts if font.resolve().is_relative_to(case.project)]
    revision = revision_of(
        case, assessment.machines, [*options.templates.replaced(), *(font.resolve() for font in fonts)]
    )
    reasons = obstacles(assessment.machines, revision)
    if reasons and not options.draft:
        details = [
            *blocking_findings(assessment.machines),
            *(f"not committed: {file}" for file in revision.uncommitted),
        ]
        lines = [
            f"The case cannot be released. {reasons}",
            *(f"  {line}" for line in [*details, revision.caveat] if line),
        ]
        raise SafetyCaseError(
            "\n".join([*lines, "Mend that, or add --draft for a snapshot that is marked as a draft."])
        )
    if options.exclusive and (failures := assessment.machines[0].failed_elsewhere):
        raise SafetyCaseError(
            f"{failures[0]}\nNot even a draft can be made, since it could not show another model's failure. "
            "Mend that, or make a draft of the whole case."
        )
    draft = (reasons or "It was made as a draft.") if options.draft else ""
    moment = date_of(revision)
    changes, changes_json = changes_since(options.since, assessment) if options.since else ({}, "")
    progress("Collecting the sources")
    sources = collect_sources(case, assessment.machines, revision, moment, exclusive=options.exclusive)
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as workers:
        press = workers.enter_context(pdf_press(options.fonts, progress))
        folder = Path(scratch, "sources").resolve()
        for name, content in sources.files.items():
            write_file(folder / name, content, durable=False)
        # Everything is made from the copy, which proves that the copy is complete.
        enclosed = assess_sources(folder, sources.root, [machine.id for machine in assessment.machines])
        if not enclosed.case.readable:
            problem = "The copied sources cannot be read. Does a record link to another machine's record?"
            raise SafetyCaseError(
                "\n".join([problem, *(f"  {f}" for f in enclosed.case.findings if f.is_error)])
            )
        if _levels(enclosed) != _levels(assessment):
            raise SafetyCaseError(
                "The copied sources give other results than the originals. Did a file change meanwhile?"
            )
        # The site and the PDFs show the same diagrams.
        engine = Engine(cache=Cache(Path(scratch, "diagrams")))
        workers.callback(engine.stop)
        publication = Publication(
            enclosed,
            _for_copy(revision, assessment, enclosed),
            options.templates,
            engine,
            draft=draft,
            changes=changes,
        )
        publication.draw_ahead()
        files = _payload(publication, sources, options, moment, progress, press)
        payload = _spooled(files, Path(scratch, "payload"))
        payload |= {"changes.json": changes_json} if changes else {}
        progress("Writing the archive")
        return _write(bag_of(payload, moment.date()), output, options, moment)


def _spooled(files: Iterator[tuple[str, Content]], folder: Path) -> dict[str, Content]:
    """On disk, since the site of a large case would fill the memory."""
    folder.mkdir()
    payload: dict[str, Content] = {}
    for number, (name, content) in enumerate(files):
        payload[name] = file = content if isinstance(content, Path) else folder / str(number)
        if not isinstance(content, Path):
            file.write_bytes(content.encode() if isinstance(content, str) else content)
    return payload


def _levels(assessment: Assessment) -> list[Json]:
    return [
        {key: machine[key] for key in ("functions", "verifications")}
        for machine in results_json(assessment)["machines"]
    ]


def _for_copy(revision: Revision, original: Assessment, copy: Assessment) -> Revision:
    """The history under the names that the files have in the copy."""
    before, after = (
        [f.at().file for machine in each.machines for f in machine.case.all_of(Function)]
        for each in (original, copy)
    )
    return replace(
        revision, history={new: revision.history.get(old, ()) for old, new in zip(before, after, strict=True)}
    )


def _payload(
    publication: Publication,
    sources: Sources,
    options: SnapshotOptions,
    moment: datetime.datetime,
    progress: Progress,
    press: Press,
) -> Iterator[tuple[str, Content]]:
    assessment, commit = publication.assessment, publication.revision.commit
    progress("Running the self-test")
    comparisons = selftest.run_examples()
    if not selftest.passes(comparisons):
        raise SafetyCaseError(
            "This installation fails its self-test. Run 'safety-case selftest', and install it again."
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
    yield (
        "README.txt",
        publication.templates.render(
            "snapshot-readme.txt", draft=bool(publication.draft), pdfs=printed, changes=publication.changes
        ),
    )
    yield from ((f"sources/{name}", content) for name, content in sources.files.items())
    for machine in assessment.machines:
        for name in machine.tables_used:
            lines = printed_table(machine.tables[name], filter(None, [machine.confirmations.get(name)]))
            yield f"tables/{machine.id}/{name}.txt", "\n".join(lines) + "\n"
    # Each of these leaves a large tangle, which the next would otherwise add to.
    gc.collect()
    yield from ((f"docx/{name}", file) for name, file in word_documents(publication, moment, options.fonts))
    gc.collect()
    yield from ((f"calculation/{name}", file) for name, file in calculations(publication, moment))
    gc.collect()
    progress("Making the site")
    cover = publication.page(
        "",
        "Evidence snapshot",
        "overview",
        "cover.html",
        None,
        about=about,
        pdfs=printed,
        changes=publication.changes,
        machines=list(publication.views.values()),
    )
    yield from ((f"site/{name}", content) for name, content in standalone_site(publication, cover))
    yield from ((f"pdf/{name}", file) for name, file in press.finish().items())


def _write(bag: dict[str, Content], output: Path, options: SnapshotOptions, moment: datetime.datetime) -> str:
    signature = signatures.signature_path(output)
    # The old signature goes with the archive that it signed: both are replaced, or neither.
    with ExitStack() as old_signature, atomically(output, overwrite=options.overwrite) as stream:
        write_zip(stream, bag, moment)
        stream.flush()
        digest = sha256_of(Path(stream.name))
        signed = signatures.sign(Path(stream.name), options.key) if options.key else None
        old_signature.enter_context(removed_on_success(signature))
    if signed:
        write_file(signature, signed)
    return digest
