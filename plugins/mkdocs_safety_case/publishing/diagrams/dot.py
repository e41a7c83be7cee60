"""Writes DOT. The graphviz package's quoting took 7 % of a large build, and we need little of it."""

from mkdocs_safety_case.publishing.diagrams.svg import FONT_SIZE, INK


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def label(lines: tuple[str, ...], line_end: str = "\\n") -> str:
    """Graphviz reads backslashes and entities in a label, so both are escaped."""
    return _quoted("".join(line.replace("\\", "\\\\").replace("&", "&amp;") + line_end for line in lines))


def box(name: str, text: str, width: float, height: float, link: str | None, style: str) -> str:
    """`link` is percent-encoded, so it needs no escaping."""
    href = f' href="{link}"' if link else ""
    return f"{name} [label={text} width={width / 72:.3f} height={height / 72:.3f}{href} {style}]"


def digraph(settings: str, statements: list[str]) -> str:
    defaults = [
        f"graph [bgcolor=transparent {settings}]",
        f'node [shape=box fixedsize=true fontname=Helvetica fontsize={FONT_SIZE} color="{INK}"]',
        f'edge [color="{INK}" arrowsize=0.6]',
    ]
    return "\n".join(["digraph {", *defaults, *statements, "}\n"])
