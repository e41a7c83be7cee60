"""The MkDocs plugin: the only part of the product that imports MkDocs."""

from mkdocs_safety_case.plugin.events import SafetyCasePlugin

__all__ = ["SafetyCasePlugin"]
