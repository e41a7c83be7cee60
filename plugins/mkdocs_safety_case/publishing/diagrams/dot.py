"""Writes DOT: the graph, its defaults and the escaping of labels through the graphviz package.

The lines for boxes and arrows are plain text. Through `Digraph.node` and `Digraph.edge`, which quote
every attribute anew, they add a tenth to the benchmark's second build.
"""

from functools import cache

import graphviz

from mkdocs_safety_case.publishing.diagrams.svg import FONT_SIZE, INK


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def label(lines: tuple[str, ...], line_end: str = "\\n") -> str:
    """Graphviz reads backslashes and entities in a label, so both are escaped."""
    return _quoted("".join(graphviz.escape(line).replace("&", "&amp;") + line_end for line in lines))


def box(name: str, text: str, width: float, height: float, link: str | None, style: str) -> str:
    """`link` is percent-encoded, so it needs no escaping."""
    href = f' href="{link}"' if link else ""
    return f"{name} [label={text} width={width / 72:.3f} height={height / 72:.3f}{href} {style}]"


def digraph(statements: list[str], **settings: str) -> str:
    *opening, closing = _empty_graph(**settings)
    return "".join([*opening, "\n".join(statements), "\n", closing])


@cache
def _empty_graph(**settings: str) -> tuple[str, ...]:
    font = {"fontname": "Helvetica", "fontsize": str(FONT_SIZE)}
    return tuple(
        graphviz.Digraph(
            graph_attr={"bgcolor": "transparent", **settings},
            node_attr={"shape": "box", "fixedsize": "true", "color": INK, **font},
            edge_attr={"color": INK, "arrowsize": "0.6"},
        )
    )
