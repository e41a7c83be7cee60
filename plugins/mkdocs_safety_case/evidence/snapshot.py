"""Makes the audit evidence: one zip that can be read and checked without this product."""

import datetime
import gc
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from mkdocs_safety_case.evidence import selftest, signatures
from mkdocs_safety_case.evidence.bags import Content, bag_of, sha256_of
from mkdocs_safety_case.evidence.release import (
    SNAPSHOT_FORMAT,
    release_identity,
)
from mkdocs_safety_case.evidence.snapshot_plan import SnapshotOptions, SnapshotPlan
from mkdocs_safety_case.model.errors import SafetyCaseError
from mkdocs_safety_case.publishing.cache import Cache
from mkdocs_safety_case.publishing.diagrams.engine import Engine
from mkdocs_safety_case.publishing.documents.calculation.assembly import calculations
from mkdocs_safety_case.publishing.documents.pdf import Press, pdf_press
from mkdocs_safety_case.publishing.documents.progress import Progress
from mkdocs_safety_case.publishing.documents.word import word_documents
from mkdocs_safety_case.publishing.files import atomically, removed_on_success, write_file, write_zip
from mkdocs_safety_case.publishing.pages.publication import Publication
from mkdocs_safety_case.publishing.pages.standalone import standalone_site
from mkdocs_safety_case.publishing.reports.results_json import dumps, results_json
from mkdocs_safety_case.publishing.reports.text_reports import printed_table


def write_snapshot(plan: SnapshotPlan, progress: Progress) -> str:
    """Returns the archive's SHA-256."""
    # The assessment that the plan was made from.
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
        )
        publication.draw_ahead()
        payload = _spooled(_payload(publication, plan, progress, press), Path(scratch, "payload"))
        payload |= {"changes.json": plan.changes_json} if plan.changes else {}
        progress("Writing the archive")
        return _write(bag_of(payload, plan.moment.date()), plan.output, plan.options, plan.moment)


def _spooled(files: Iterator[tuple[str, Content]], folder: Path) -> dict[str, Content]:
    """On disk, since the site of a large case would fill the memory."""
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
    sources, options, moment = plan.sources, plan.options, plan.moment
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
