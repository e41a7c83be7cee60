"""Jinja2 with short cuts for what a large build does a million times. The output is the same."""

import re
from collections.abc import Callable
from types import BuiltinFunctionType, FunctionType, MethodType
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.compiler import CodeGenerator, Frame
from jinja2.runtime import Context, Macro
from markupsafe import Markup, escape

from mkdocs_safety_case.model.version import VERSION
from mkdocs_safety_case.publishing.cache import Cache, key_of

_PLAIN_CALLABLES = {Macro, FunctionType, MethodType, BuiltinFunctionType}
_to_escape = re.compile("""[&<>"']""").search


def as_html(value: object) -> str:
    """As `escape`, but makes no new `Markup` of a text that it would leave as it is."""
    if type(value) is Markup or (type(value) is str and not _to_escape(value)):
        return value
    return escape(value)


class CompiledTemplates(jinja2.BytecodeCache):
    """Jinja2 itself discards an entry whose source or Python version differs."""

    def __init__(self, cache: Cache) -> None:
        self.cache = cache

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self.cache.get(self._key(bucket)) or b"")

    def dump_bytecode(self, bucket: Bucket) -> None:
        self.cache.put(self._key(bucket), bucket.bytecode_to_string())

    @staticmethod
    def _key(bucket: Bucket) -> str:
        return key_of(VERSION, __name__, jinja2.__version__, bucket.key, bucket.checksum)


class _QuickContext(Context):
    """Jinja2 asks each callable twice whether it wants the context, which a large build feels."""

    def call(__self, __obj: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:  # noqa: N805
        kind = type(__obj)
        if kind not in _PLAIN_CALLABLES or (kind is not Macro and hasattr(__obj, "jinja_pass_arg")):
            return super().call(__obj, *args, **kwargs)
        if kwargs:
            kwargs.pop("_block_vars", None)
            kwargs.pop("_loop_vars", None)
        return __obj(__self.eval_ctx, *args, **kwargs) if kind is Macro else __obj(*args, **kwargs)


class _QuickCode(CodeGenerator):
    def _output_child_pre(self, node: jinja2.nodes.Expr, frame: Frame, finalize: Any) -> None:
        if frame.eval_ctx.autoescape and not frame.eval_ctx.volatile and finalize.src is None:
            self.write("environment.as_html(")
        else:
            super()._output_child_pre(node, frame, finalize)


class QuickEnvironment(jinja2.Environment):
    code_generator_class = _QuickCode
    context_class = _QuickContext
    as_html = staticmethod(as_html)
