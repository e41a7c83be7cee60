"""Writes the manual's reference pages from the code: `make reference`."""

import typing
from pathlib import Path

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hardware import PartData
from mkdocs_safety_case.model.machine import Machine
from mkdocs_safety_case.model.record import Record
from mkdocs_safety_case.model.schema import json_schema
from mkdocs_safety_case.reading.records.folders import RECORD_FOLDERS
from mkdocs_safety_case.standards.built_in_tables import built_in, built_in_ids

DOCS = Path(__file__).parents[1] / "docs"
GENERATED = "<!-- Written by `make reference`. Edit the code, not this file. -->"
SHARED = {Record: "Every record", PartData: "Part data"}


def table(header, rows):
    return [f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]] + [""]


def findings():
    rows = [
        (
            f"`{code.text}`",
            "warning, no waiver" if code.severity == "warning" and not code.waivable else code.severity,
            str(code.meaning),
            code.clause,
        )
        for code in Code
    ]
    return [
        "# Findings\n",
        (
            "Each finding has a code that never changes. "
            "An error fails `check` and a strict build, and refuses a release. "
            "Under rule set 2, an open warning refuses a release too."
        ),
        (
            "A warning can be [waived](reviews.md#waivers). "
            "`require_reviews` and `require_verifications` turn the"
        ),
        "warnings on reviews and verifications into errors.\n",
        *table(["Code", "Severity", "Meaning", "Clause"], rows),
    ]


def groups_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Fields):
        return [annotation]
    return [group for argument in typing.get_args(annotation) for group in groups_in(argument)]


def choices_in(schema):
    nested = [*schema.get("anyOf", ()), *filter(None, [schema.get("items")])]
    return list(
        dict.fromkeys([*schema.get("enum", ()), *(choice for each in nested for choice in choices_in(each))])
    )


def heading_of(model):
    return SHARED.get(model, model.__name__.replace("TableRecord", "Table"))


def link_to(model):
    return f"[{heading_of(model)}](#{heading_of(model).lower().replace(' ', '-')})"


def keys():
    records = [Machine, *RECORD_FOLDERS.values()]
    definitions = json_schema([Record, *records])["$defs"] | PartData.model_json_schema()["$defs"]
    definitions["PartData"] = definitions["Part"]
    lines = [
        "# Keys\n",
        "Keys in **bold** are required. [Files and values](files.md) says how to write them.\n",
    ]
    models = [Record, *records, PartData]
    for model in models:
        bases = [base for base in SHARED if issubclass(model, base) and base is not model]
        rows = []
        for key in (key for key in model.known_keys() if not any(key in base.model_fields for base in bases)):
            field, declared = model.model_fields[key], model.declared_keys()[key]
            groups = list(dict.fromkeys(groups_in(field.annotation)))
            models += [group for group in groups if group not in models]
            choices = choices_in(definitions[model.__name__]["properties"].get(key, {}))
            rows.append(
                (
                    f"**`{key}`**" if field.is_required() else f"`{key}`",
                    str(declared.help),
                    ", ".join([*choices, *map(link_to, groups)]),
                )
            )
        also = f" It also has the keys of {' and '.join(map(link_to, bases))}." if bases else ""
        lines += [
            f"## {heading_of(model)}\n",
            f"{model.__doc__}{also}\n",
            *table(["Key", "Meaning", "Values"], rows),
        ]
    return lines


def built_in_tables():
    rows = [
        (
            f"`{each.id}`",
            each.title,
            ", partly ".join(dict.fromkeys([each.status, *each.statuses])),
            each.source,
        )
        for each in map(built_in, built_in_ids())
    ]
    return [
        "# Built-in tables\n",
        "`safety-case table ID` prints one, with its notes. [Tables](tables.md) explains the statuses.\n",
        *table(["Id", "Table", "Status", "Source"], rows),
    ]


def pages():
    made = {"findings.md": findings(), "keys.md": keys(), "built-in-tables.md": built_in_tables()}
    return {DOCS / name: "\n".join([*lines, GENERATED, ""]) for name, lines in made.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
