"""The volumes of one document: their names, their contents, and how they refer to each other."""

from mkdocs_safety_case.publishing.documents.html_tree import Node
from mkdocs_safety_case.publishing.documents.outline import Document
from mkdocs_safety_case.publishing.documents.typst_markup import TypstMarkup
from mkdocs_safety_case.publishing.documents.volumes import Binder, Piece, Target


class VolumeSet:
    """Volumes are numbered from 1. A manual names them without words."""

    def __init__(self, document: Document, binder: Binder) -> None:
        self.document = document
        self._binder = binder
        self._pieces = dict(enumerate(binder.volumes(), 1))
        self.names = [f"{document.stem}{f'.volume-{n}' if n > 1 else ''}.pdf" for n in self._pieces]
        self._homes: dict[Target, int] = {}
        for number, pieces in self._pieces.items():
            for target in ((piece.page.path, anchor) for piece in pieces for anchor in piece.anchors):
                if target in binder.cited:
                    self._homes.setdefault(target, number)

    def title(self, number: int) -> str:
        count = len(self.names)
        which = f" ({number}/{count})" if self.document.is_manual else f", volume {number} of {count}"
        return self.document.title + (which if count > 1 else "")

    def labels(self, number: int) -> dict[Target, str]:
        here = (target for target, home in self._homes.items() if home == number)
        return {target: f"l{position}" for position, target in enumerate(here)}

    def pointer(self, target: Target, number: int) -> str:
        home = self._homes.get(target, number)
        if home == number:
            return ""
        return f"{home}/{len(self.names)}" if self.document.is_manual else f"vol.\u00a0{home}"

    def body(self, number: int, markup: TypstMarkup) -> str:
        first = self._pieces[number][0]
        opening = [self._list()] if len(self.names) > 1 and not self.document.is_manual else []
        opening += [first.continues] if first.continues else []
        parts = [markup.of(first.page, Node("root", {}, [*opening]), [])]
        for piece in self._pieces[number]:
            parts.append(markup.of(piece.page, self._binder.tree_of(piece), piece.anchors))
        return "".join(parts)

    def _list(self) -> Node:
        def row(tag: str, *texts: str) -> Node:
            return Node("tr", {}, [Node(tag, {}, [text]) for text in texts])

        def entry(number: int, pieces: list[Piece]) -> Node:
            file = self.names[number - 1].rpartition("/")[2]
            return row("td", str(number), file, pieces[0].page.title, pieces[-1].page.title)

        header = Node("thead", {}, [row("th", "Volume", "File", "From", "To")])
        return Node("table", {}, [header, *(entry(*each) for each in self._pieces.items())])
