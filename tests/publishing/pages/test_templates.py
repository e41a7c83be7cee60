"""The built-in templates are for users to read and to change."""

import re

import pytest
from mkdocs.exceptions import Abort

from cases import REPOSITORY, bought, design
from sites import Html

TEMPLATES = {path.name: path.read_text(encoding="utf-8") for path in (REPOSITORY / "templates").iterdir()}
BLOCKS = {
    name: re.findall(r"{% block (\w+)", text)[1:] for name, text in TEMPLATES.items() if "{% extends" in text
}


def test_no_line_is_over_140_characters():
    assert [name for name, text in TEMPLATES.items() if max(map(len, text.splitlines())) > 140] == []


def test_every_page_has_blocks_and_the_manual_lists_them():
    manual = (REPOSITORY / "docs/site.md").read_text(encoding="utf-8")
    rows = [f"| `{name}` | `{'`, `'.join(blocks)}` |" for name, blocks in BLOCKS.items()]
    assert len(rows) > 10
    assert [row for row in rows if row not in manual] == []


def test_one_section_can_be_replaced_and_the_others_stay(project):
    project.function(design(3))
    own = '{% extends "built-in/function.html" %}{% block sc_history %}Elsewhere: {{ f.id }}{% endblock %}'
    project.write("../../templates/function.html", own)
    text = Html(project.build() / "safety/m/technical-file/functions/SF/index.html").text
    assert [words in text for words in ("Elsewhere: SF", "Logic diagram", "Revision history")] == [
        True,
        True,
        False,
    ]


@pytest.mark.sweep
def test_every_block_can_be_extended(project):
    project.copy_sample()
    for name, blocks in BLOCKS.items():
        marked = "".join(
            f"{{% block {block} %}}({name} {block}){{{{ super() }}}}{{% endblock %}}" for block in blocks
        )
        project.write(f"../../templates/{name}", f'{{% extends "built-in/{name}" %}}{marked}')
    site = "".join(page.read_text(encoding="utf-8") for page in project.build().rglob("index.html"))
    absent = [
        f"{name} {block}"
        for name, blocks in BLOCKS.items()
        for block in blocks
        if f"({name} {block})" not in site
    ]
    # These are only in a snapshot, and in an operator's site.
    only_in_snapshots = ("cover.html", "changes.html")
    assert [each for each in absent if not each.startswith(only_in_snapshots)] == ["overview.html sc_manuals"]


def test_a_users_own_block_replaces_none_of_ours(project):
    assert {block[:3] for blocks in BLOCKS.values() for block in blocks} == {"sc_"}
    project.function(design(3))
    own = "{% block content %}{% block summary %}Project X{% endblock %}{{ super() }}{% endblock %}"
    project.write("../../templates/function.html", '{% extends "built-in/function.html" %}' + own)
    text = Html(project.build() / "safety/m/technical-file/functions/SF/index.html").text
    assert (text.count("Project X"), "✓ Met" in text) == (1, True)


def test_a_misspelt_block_is_an_error(project, caplog):
    project.function(design(3))
    own = '{% extends "built-in/function.html" %}\n{% block sc_histroy %}{% endblock %}'
    project.write("../../templates/function.html", own)
    with pytest.raises(Abort):
        project.build()
    assert "function.html:2: function.html has no block sc_histroy. Did you mean 'sc_history'?" in caplog.text


def test_a_template_is_copied_out_and_then_used(project, cli):
    project.configure(options="templates_dir: looks").function(bought("d"))
    assert (cli("template", "Manual").status, "document.typ" in cli("template").out) == (0, True)
    project.edit("../looks/manual.html", "{% block sc_introduction %}", "{% block sc_introduction %}Ours")
    assert "Ours" in Html(project.build() / "safety/m/operator-manual/index.html").text
    assert [cli("template", name).status for name in ("manual.html", "../mkdocs.yml", "document")] == [
        1,
        2,
        0,
    ]
    assert "Ours" in (project.folder / "looks/manual.html").read_text(encoding="utf-8")
