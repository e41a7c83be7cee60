"""The pages as plain Markdown with SVG files, for any site generator."""

import html
import re
from pathlib import Path
from urllib.parse import quote

import yaml

from mkdocs_safety_case.model.errors import UsageError
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.publishing.addresses import OVERVIEW, relative
from mkdocs_safety_case.publishing.documents.content.html_tree import (
    BLOCKS,
    HEADINGS,
    STRUCK,
    Node,
    collapse,
    parse,
)
from mkdocs_safety_case.publishing.files import write_file, write_folder
from mkdocs_safety_case.publishing.pages.publication import Page, Publication

_MARK = "# Exported by safety-case. The next export replaces this file and docs/safety/.\n"
_SPECIAL = re.compile(r"[\\`*\[\]{}<>&|#~^]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=\w+:)")
_STARTS_A_LIST = re.compile(r"^(\d*)([-+.)=!:])")
_INLINE = {"strong": "**", "b": "**", "em": "*", "i": "*"}


def escape_markdown(text: Message | str) -> str:
    """The text with entities for Markdown's signs, which is the one escape that every dialect shares."""
    return _SPECIAL.sub(lambda letter: f"&#{ord(letter[0])};", collapse(str(text)))


def _as_no_list(line: str) -> str:
    """Escapes the start of a paragraph that Markdown would take for a list."""
    return _STARTS_A_LIST.sub(lambda start: f"{start[1]}&#{ord(start[2])};", line)


def _exported_name(path: str) -> str:
    """Adds .txt to evidence in Markdown, which must stay a file and not become a page."""
    is_markdown = path.casefold().endswith((".md", ".markdown", ".mdown", ".mkdn", ".mkd"))
    return f"{path}.txt" if is_markdown else path


def export_markdown(publication: Publication, folder: Path) -> None:
    config = folder / "mkdocs.yml"
    ours = config.is_file() and config.read_bytes().replace(b"\r", b"").startswith(_MARK.encode())
    if not ours and (config.exists() or (folder / "docs").exists()):
        message = msg(
            "{folder} holds another project's mkdocs.yml or docs/. Export to a new folder.",
            folder=str(folder),
        )
        raise UsageError(message)
    pages = list(publication.pages())
    files: dict[str, str | Path] = {_exported_name(path): file for path, file in publication.files().items()}
    for page in pages:
        files |= _PageWriter(page.path).files(page)
    files |= _PageWriter("").files(pages[0])
    if not ours:
        # So that an export which stops halfway is not taken for another project.
        write_file(config, _MARK)
    # Whole, so that no page of a deleted record stays behind; and first, as the likeliest to be in use.
    inside = {name.removeprefix(OVERVIEW): files[name] for name in files if name.startswith(OVERVIEW)}
    write_folder(folder / "docs" / OVERVIEW, inside)
    for name, content in files.items():
        if not name.startswith(OVERVIEW):
            write_file(folder / "docs" / name, content)
    write_file(config, _MARK + yaml.safe_dump(_config(pages), allow_unicode=True, sort_keys=False))


def _config(pages: list[Page]) -> dict[str, object]:
    sections: dict[str, list[dict[str, str]]] = {}
    for page in pages:
        if page.machine and page.role not in ("function", "detail"):
            title = str(msg("Summary") if page.role == "machine" else page.title)
            entry = {html.escape(title, quote=False): f"{page.path}index.md"}
            sections.setdefault(page.machine, []).append(entry)
    nav = [{str(msg("Overview")): "index.md"}, *({machine: entries} for machine, entries in sections.items())]
    return {
        "site_name": str(msg("Safety case")),
        "nav": nav,
        "not_in_nav": f"/{OVERVIEW}",
        "markdown_extensions": ["tables"],
    }


class _PageWriter:
    """Writes one page as Markdown, with a file for each of its diagrams."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.figures: dict[str, str] = {}

    def files(self, page: Page) -> dict[str, str]:
        text = "\n\n".join(self._blocks(parse(page.render()))) + "\n"
        # Zensical writes a heading into <title> without escaping it.
        if re.search(r"[<>]|&\S", title := page.title):
            title = title.replace("<", "‹").replace(">", "›").replace("&", "＆")
            text = f"---\n{yaml.safe_dump({'title': title}, allow_unicode=True)}---\n\n{text}"
        return {self.folder + name: content for name, content in {"index.md": text, **self.figures}.items()}

    def _blocks(self, node: Node) -> list[str]:
        blocks, run = [], Node("p")
        for child in [*node.children, Node("div")]:
            if isinstance(child, str) or child.tag not in BLOCKS:
                run.children.append(child)
                continue
            if line := self._inline(run).strip():
                blocks.append(line if line.startswith("![") else _as_no_list(line))
            blocks += self._block(child) if child.children or child.tag == "hr" else []
            run = Node("p")
        return blocks

    def _block(self, node: Node) -> list[str]:
        if node.tag in HEADINGS:
            heading = f"{'#' * int(node.tag[1])} {self._inline(node).strip()}"
            anchor = "" if node.tag == "h1" else self._anchor(node)
            return [anchor, heading] if anchor else [heading]
        match node.tag:
            case "table":
                captions = [line for each in node.tagged("caption") for line in self._blocks(each)]
                return [*captions, self._table(node)]
            case "hr":
                return ["***"]
            case "pre":
                return [f"<pre>{html.escape(node.text)}</pre>"]
            case "blockquote":
                return ["> " + "\n\n".join(self._blocks(node)).replace("\n", "\n> ")]
            case "ul" | "ol":
                items = []
                for number, item in enumerate(node.elements, node.first_number):
                    content = "\n\n".join(self._blocks(item)).replace("\n", "\n    ")
                    items.append(f"{'-' if node.tag == 'ul' else f'{number}.'} {self._anchor(item)}{content}")
                return ["\n".join(items)]
        return self._blocks(node)

    @staticmethod
    def _anchor(node: Node) -> str:
        return f'<a id="{html.escape(node.attributes["id"])}"></a>' if "id" in node.attributes else ""

    def _table(self, node: Node) -> str:
        rows = [self._anchor(row) + " | ".join(map(self._cell, row.elements)) for row in node.rows()]
        width = max((sum(cell.span() for cell in row.elements) for row in node.rows()), default=1)
        headings = map(escape_markdown, (msg("Item"), msg("Value")))
        header = rows.pop(0) if node.has_header else " | ".join([*headings, *[""] * width][:width])
        return "\n".join(f"| {row} |" for row in [header, " | ".join(["---"] * width), *rows])

    def _cell(self, node: Node) -> str:
        return self._inline(node).strip() + " | " * (node.span() - 1)

    def _inline(self, node: Node) -> str:
        text = "".join(
            escape_markdown(child) if isinstance(child, str) else self._element(child)
            for child in node.children
        )
        # A template's indentation is not content.
        return text if node.tag == "code" else re.sub(r" *(<br>) *|( ) +", r"\1\2", text)

    def _element(self, node: Node) -> str:
        if node.tag == "svg":
            name = f"figure-{len(self.figures) + 1}.svg"
            markup = node.attributes["markup"]
            self.figures[name] = markup.replace("<svg ", '<svg style="background:#fff" ', 1)
            return f"![{escape_markdown(node.attributes.get('aria-label', ''))}]({name})"
        content = self._inline(node)
        if node.tag == "img":
            return f"![{escape_markdown(node.attributes.get('alt', ''))}]({self._address(node)})"
        if node.tag == "a" and (target := self._address(node)):
            return f"[{content}]({target})"
        if node.tag in ("code", "br", "sup", "sub", *STRUCK):
            return "<br>" if node.tag == "br" else f"<{node.tag}>{content}</{node.tag}>"
        if node.tag in BLOCKS or node.tag in ("li", "td", "th"):
            return f" {content} "
        mark = _INLINE.get(node.tag)
        return f"{mark}{content.strip()}{mark}" if mark and content.strip() else content

    def _address(self, node: Node) -> str:
        if (target := node.target()) is None:
            return quote(node.attributes.get("href", ""), safe="/:?&=#%@+")
        path, anchor = target
        address = quote(relative(_exported_name(path), self.folder, "index.md"))
        return f"{address}#{quote(anchor)}" if anchor else address
