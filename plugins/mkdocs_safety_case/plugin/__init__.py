"""The MkDocs plugin: the only part of the product that imports MkDocs."""

from mkdocs_safety_case.model.memory import collect_less_often

# Loading the product is quicker too.
collect_less_often()

from mkdocs_safety_case.plugin.events import SafetyCasePlugin  # noqa: E402

__all__ = ["SafetyCasePlugin"]
