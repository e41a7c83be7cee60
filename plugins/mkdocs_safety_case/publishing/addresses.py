"""Where each page and record is published.

Pages link by `sc:` and a path from the site's root, which each kind of output then makes its own.
"""

import hashlib
import posixpath
import re
from collections.abc import Callable, Container
from functools import lru_cache
from urllib.parse import quote

from mkdocs_safety_case.assessment.results.machine_results import MachineResult
from mkdocs_safety_case.assessment.results.subsystem_results import PartResult, SubsystemResult
from mkdocs_safety_case.model.case import Attachment
from mkdocs_safety_case.model.messages import Message, msg
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.spelling import is_safe_id, tag_form

SCHEME = "sc:"
OVERVIEW = "safety/"
ASSETS = "assets/safety-case/"
_LINK = re.compile(r'="sc:(?:(?<=href="sc:)|(?<=src="sc:))([^"#]*)')
_ANCHOR = re.compile(r'<a\s[^>]*?href="sc:([^"#]*)[^>]*>(.*?)</a>', re.DOTALL)
_IMAGE = re.compile(r'<img\s[^>]*?src="sc:([^"#]*)[^>]*>')
_ALTERNATIVE = re.compile(r'\salt="([^"]*)"')


def address(path: str, anchor: str = "") -> str:
    """The link to a path from the site's root, as a page writes it."""
    return SCHEME + _quoted(path) + (f"#{_quoted(anchor)}" if anchor else "")


@lru_cache(maxsize=50_000)
def _quoted(text: str) -> str:
    return quote(text)


def resolve_links(html: str, href_of: Callable[[str], str]) -> str:
    """Replaces each `sc:` link by `href_of` its quoted path. A user's text is escaped, so cannot match."""
    pieces = _LINK.split(html)
    pieces[1::2] = [f'="{href_of(path)}' for path in pieces[1::2]]
    return "".join(pieces)


def image_not_shown(description: str) -> Message:
    return msg("[image not shown: {description}]", description=description)


def drop_links(html: str, absent: Container[str]) -> str:
    """Leaves only the words of each link and image whose quoted path is not published."""

    def link(found: re.Match[str]) -> str:
        return found[2] if found[1] in absent else found[0]

    def image(found: re.Match[str]) -> str:
        words = "".join(_ALTERNATIVE.findall(found[0]))
        return str(image_not_shown(words)) if found[1] in absent else found[0]

    return _IMAGE.sub(image, _ANCHOR.sub(link, html))


@lru_cache(maxsize=50_000)
def relative(target: str, folder: str, index: str = "") -> str:
    """The way from a folder of the site to a path. A page's path ends in a slash, and gets `index`."""
    here, there = folder.split("/")[:-1], target.split("/")
    shared = len(posixpath.commonprefix([here, there[:-1]]))
    way = "../" * (len(here) - shared) + "/".join(there[shared:])
    return (way + index if not there[-1] else way) or "./"


def safe_name(text: str) -> str:
    """A folder or file name for any text; different texts keep different names."""
    if is_safe_id(text):
        return text
    stem, suffix = posixpath.splitext(re.sub(r"[^\w.-]+", "-", text).strip(".-"))
    return f"{stem[:50].replace('.', '-')}-{hashlib.sha256(text.encode()).hexdigest()[:8]}{suffix[:10]}"


def numbered(path: str, number: int) -> str:
    """The path of a long register's page; the first keeps the register's own."""
    return path if number == 1 else f"{path}page/{number}/"


class Addresses:
    """The addresses of one machine. On paper each leads to the one place that prints the thing."""

    def __init__(self, machine: MachineResult, on_paper: bool = False) -> None:
        self.machine = machine
        self.on_paper = on_paper
        self.home = f"{OVERVIEW}{machine.id}/"
        self.manual = f"{self.home}operator-manual/"
        self.models = f"{self.home}models/"
        self.technical = f"{self.home}technical-file/"

    def section(self, name: str) -> str:
        return f"{self.technical}{name}/"

    def has_page(self, record: Record) -> bool:
        """Whether it has a page of its own. Subsystems, and hazards written in place, have none."""
        return record.kind != "subsystem" and record.id not in self.machine.trace.holder

    def page_of(self, record: Record) -> str:
        return f"{self.technical}{record.kind}s/{safe_name(record.id)}/"

    def of(self, record: Record) -> str | None:
        """The link to the place that shows a record, if any place does."""
        if record.kind == "machine":
            return address(self.technical)
        if self.on_paper and record.kind == "hazard":
            return address(self.section("hazards"), self.anchor(record))
        if self.has_page(record):
            return address(self.page_of(record))
        home = self.home_of(record)
        return self.within(home, self.anchor(record)) if home else None

    def home_of(self, record: Record) -> str | None:
        """The function whose page stands for a record that has none."""
        trace, owner = self.machine.trace, record
        while owner.id in trace.holder:
            owner = trace.holder[owner.id]
        users = [owner.id] if owner.kind == "function" else trace.functions.get(record.id, [])
        return users[0] if users else None

    def within(self, function_id: str, anchor: str) -> str:
        return address(f"{self.technical}functions/{function_id}/", anchor)

    def of_part(self, function_id: str, subsystem: SubsystemResult, part: PartResult) -> str:
        if part.component:
            return address(self.page_of(part.component))
        home = self.home_of(subsystem.subsystem) if self.on_paper else None
        return self.within(home or function_id, self.part_anchor(subsystem, part))

    def file_path(self, attachment: Attachment) -> str:
        return f"{self.technical}files/{attachment.sha256[:12]}/{safe_name(attachment.path.name)}"

    @staticmethod
    def anchor(record: Record) -> str:
        return f"{record.kind}-{record.id}"

    @staticmethod
    def tag_anchor(tag: str) -> str:
        return f"tag-{safe_name(tag_form(tag))}"

    @staticmethod
    def part_anchor(subsystem: SubsystemResult, part: PartResult) -> str:
        return f"part-{subsystem.id}-{part.channel}-{part.position + 1}"
