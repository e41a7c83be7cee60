"""A record's Markdown body as HTML, and `[[ID]]` in any page."""

import re
from collections.abc import Callable
from typing import Any

from markdown_it.token import Token
from markupsafe import Markup

from mkdocs_safety_case.model.messages import Audience
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.publishing.addresses import Addresses, address, image_not_shown
from mkdocs_safety_case.reading.records.body_links import MENTION, local_file, markdown_parser

_NOT_PROSE = re.compile(r"(<(pre|code|script|style|svg|a|textarea)\b.*?</\2>|<!--.*?-->|<[^>]*>)", re.DOTALL)
_EMBEDDED_ALONE = re.compile(r"<p>(\[\[(?:diagram|summary) [^\s\[\]<>]+\]\])</p>")
_WEB_ADDRESS = re.compile(r"(https?|mailto):", re.IGNORECASE)
# Gets what to embed, if anything, and the id. Gives the HTML, or None to leave the mention as it is.
_Expand = Callable[[str | None, str], str | None]


def expand_mentions(html: str, expand: _Expand) -> str:
    """Replaces each `[[ID]]`, except in code and in links."""
    if "[[" not in html:
        return html
    pieces = _NOT_PROSE.split(_EMBEDDED_ALONE.sub(r"\1", html))
    for index in range(0, len(pieces), 3):
        pieces[index] = MENTION.sub(lambda found: str(expand(found[1], found[2]) or found[0]), pieces[index])
    return "".join(piece for index, piece in enumerate(pieces) if index % 3 != 2)


def render_body(record: Record, addresses: Addresses, expand: _Expand, audience: Audience) -> Markup:
    if record.body is None:
        return Markup()
    parser = markdown_parser()
    environment: dict[str, Any] = {}
    tokens = parser.parse(record.body.text, environment)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            # Below the page's own headings, and out of its table of contents.
            token.tag = "h4" if token.tag in ("h1", "h2") else "h5"
        for child in token.children or ():
            if child.type in ("image", "link_open"):
                _point_into_the_site(child, record, addresses, audience)
    html = parser.renderer.render(tokens, parser.options, environment)
    return Markup(f'<div class="sc-body">{expand_mentions(html, expand)}</div>')


def _point_into_the_site(token: Token, record: Record, addresses: Addresses, audience: Audience) -> None:
    """Makes a link or an image of a body lead to the published file or record."""
    case, is_image = addresses.machine.case, token.type == "image"
    written = str(token.attrs.pop("src" if is_image else "href"))
    file = next((file for file in record.files() if file.id == local_file(written)), None)
    if file and file in case.attachments:
        target = address(addresses.file_path(case.attachments[file]))
        # Downloaded, not opened: an HTML or SVG file could run script as a page of this site.
        token.attrs |= {"src": target} if is_image else {"href": target, "download": ""}
    elif is_image:
        # Nothing is loaded from another host.
        token.type = "text"
        token.content = image_not_shown(f"{token.content} {written[:200]}").shown(audience)
    elif file and file in case.linked_records:
        token.attrs["href"] = addresses.of(case.records.get(case.linked_records[file], case.machine)) or "#"
    elif _WEB_ADDRESS.match(written):
        token.attrs["href"] = written
