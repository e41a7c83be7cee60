"""Describes what programs can rely on, in a form that can be stored and compared."""

import html
import re
from enum import EnumType
from typing import get_args, get_type_hints

import typer

from mkdocs_safety_case.cli.main import application
from mkdocs_safety_case.plugin.events import Options
from sites import Html


def commands():
    """Each command's arguments in order, and its flags."""

    def described(parameter, kind):
        return {
            "required": parameter.required,
            "takes_value": not getattr(parameter, "is_flag", False),
            "many": parameter.nargs == -1,
            "choices": [
                str(choice)
                for each in (kind, *get_args(kind))
                if isinstance(each, EnumType)
                for choice in each
            ],
            "default": None if parameter.default is None else str(parameter.default),
        }

    def parameters(command):
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        flags = {flag: each for each in command.params if each not in arguments for flag in each.opts}
        numbered = {f"argument {number}": each for number, each in enumerate(arguments, 1)}
        kinds = get_type_hints(command.callback)
        return {name: described(each, kinds[each.name]) for name, each in (numbered | flags).items()}

    group = typer.main.get_command(application())
    return {name: parameters(command) for name, command in {"": group, **group.commands}.items()}


def plugin_options():
    options = Options()
    options.validate()
    return dict(options)


def addresses(site):
    """Each generated file, with the anchors of the records, parts and models on it."""
    anchor = re.compile("(function|hazard|subsystem|part|model)-")
    files = [*(site / "safety").rglob("*"), *(site / "assets/safety-case").iterdir()]
    return {
        file.relative_to(site).as_posix(): sorted(filter(anchor.match, Html(file).ids))
        if file.name == "index.html"
        else []
        for file in sorted(files)
        if file.is_file()
    }


def schema_keys(schema):
    """For each group of keys in the JSON Schema: its keys with their choices, and which are required."""

    def choices(node):
        inner = [*node.get("anyOf", ()), *([node["items"]] if "items" in node else [])]
        return [*node.get("enum", ()), *(choice for each in inner for choice in choices(each))]

    return {
        name: {
            "keys": {key: choices(node) for key, node in group["properties"].items()},
            "required": group.get("required", []),
        }
        for name, group in schema["$defs"].items()
        if "properties" in group
    }


def blocks(folder):
    """Each template in the folder, with the names of its blocks."""
    return {
        file.name: sorted(re.findall(r"{%-?\s*block\s+(\w+)", file.read_text(encoding="utf-8")))
        for file in sorted(folder.iterdir())
    }


def passages(page):
    """The visible text of a page's content, by cell, paragraph and item. Drawings are left out."""
    content = re.search("<article.*</article>", page.read_text(encoding="utf-8"), re.DOTALL)[0]
    content = re.sub(r"<(svg|script|style)\b.*?</\1>", "", content, flags=re.DOTALL)
    pieces = re.split(r"</?(?:td|th|p|li|br|h\d)\b[^>]*>", content)
    texts = (" ".join(html.unescape(re.sub("<[^>]*>", "", piece)).split()) for piece in pieces)
    return [text for text in texts if text]
