"""The JSON Schema of the records, for editors."""

from collections.abc import Sequence
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from mkdocs_safety_case.model.hardware import Criteria
from mkdocs_safety_case.model.record import Record


class _ForEditors(GenerateJsonSchema):
    """Describes what a user may type, and not the values that we read from it."""

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """Defaults are internal values, not what a user would type."""
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> dict[str, Any]:
        generated = super().model_schema(schema)
        if schema["cls"] is Criteria:
            # The standard writes the criteria in capitals, and so do users.
            generated["properties"] = {key.upper(): about for key, about in generated["properties"].items()}
        return generated

    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        return {"anyOf": [self.generate_inner(choice) for choice in schema["choices"].values()]}


def json_schema(models: Sequence[type[Record]]) -> dict[str, Any]:
    references, definitions = models_json_schema(
        [(model, "validation") for model in models], schema_generator=_ForEditors
    )
    return {"$schema": _ForEditors.schema_dialect, "anyOf": list(references.values()), **definitions}
