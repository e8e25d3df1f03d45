"""A step, as its function and its command share it."""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pairscan.api.call import Call
from pairscan.api.keys import Output
from pairscan.api.results import Result, check_writable, is_folder
from pairscan.lib.errors import InputError, setting
from pairscan.settings.schema import Config, keys_of

if TYPE_CHECKING:
    from pandas import DataFrame

Function = TypeVar("Function", bound=Callable[..., Any])


def meaning_of(schema: Config) -> str:
    """A key's description, without its links."""
    return re.sub(r"\[(.*?)\]\(.*?\)", r"\1", schema["description"])


@dataclass(frozen=True, kw_only=True)
class Step:
    sections: tuple[str, ...]  # of the config; a key of several is the last one's
    inputs: tuple[str, ...]  # the keys that its function takes by position
    keys: Any  # the TypedDict of its other keys, if it has any
    tables: tuple[str, ...]  # the files that may be chosen, the main one first
    compute: Callable[[Call], Result]

    @cached_property
    def schema(self) -> Config:
        known = {key: own for section in self.sections for key, own in keys_of(section).items()}
        wanted = {
            *("fasta" if key == "genome" else key for key in self.inputs),
            *getattr(self.keys, "__annotations__", ()),
        }
        return {key: own for key, own in known.items() if key in wanted}

    def chosen_file(self, table: str | None, output: Output) -> str:
        """By its name, or else by the output's extension, or else the main one."""
        if table is None:
            suffix = Path(output or "").name.removesuffix(".gz").rpartition(".")[2]
            return next(
                (name for name in self.tables if name.endswith(f".{suffix}")), self.tables[0]
            )
        for name in self.tables:
            if table in (name, name.partition(".")[0]):
                return name
        remedy = f"Give one of {', '.join(self.tables)}"
        raise InputError(setting("table"), f"there is no {table!r}", remedy)

    def call(self, arguments: Mapping[str, Any], output: Output, threads: int | None) -> Call:
        call = Call(self.schema, arguments, threads)
        if output is not None:
            check_writable(output)
            call.folder = Path(output) if is_folder(output) else None
        return call

    def frame(
        self,
        arguments: Mapping[str, Any],
        output: Output,
        threads: int | None,
        table: str | None = None,
    ) -> "DataFrame":
        name = self.chosen_file(table, None)
        with self.call(arguments, output, threads) as call:
            result = self.compute(call)
            if output is not None:
                result.keep(name)
                result.write(self.chosen_file(table, output), output)
            return result.frame(name)

    def describes(self, function: Function) -> Function:
        """Put each key in the function's signature and docstring, where `help` shows it."""
        signature = inspect.signature(function)
        parameters = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        lines = []
        for key, own in self.schema.items():
            if key in getattr(self.keys, "__annotations__", ()):
                kind, hint = inspect.Parameter.KEYWORD_ONLY, self.keys.__annotations__[key]
                parameters.append(
                    inspect.Parameter(key, kind, default=own.get("default"), annotation=hint)
                )
                lines.append(
                    textwrap.fill(f"{key}: {meaning_of(own)}.", 96, subsequent_indent=" " * 4)
                )
        setattr(function, "__signature__", signature.replace(parameters=parameters))  # noqa: B010
        if lines:
            keys = "\n".join(["The other arguments are the config's keys.\n", *lines])
            function.__doc__ = f"{inspect.getdoc(function)}\n\n{keys}"
        return function
