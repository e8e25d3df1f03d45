"""A step's keys as the flags of its command."""

import argparse
import re
from typing import Any

import yaml

from pairscan.api.step import Step, meaning_of
from pairscan.lib.errors import InputError, setting
from pairscan.settings.schema import Config, keys_of
from pairscan.settings.spelling import as_flags, flag_of
from pairscan.settings.validation import is_source

_GENOME_HELP = "Sequence files, a folder or tar of them, a URL, or an assembly such as ucsc:sacCer3"
_REPEATED = {"overrides": "MOTIF:KIND=VALUE", "require": "MOTIF:START:END[:SITES]"}
_OUTPUT_HELP = (
    "Write to this file, and not to standard output; .gz compresses it{}. "
    "A folder (a path with no extension, or with a final slash) gets all the step's files"
)


def add_flags(parser: argparse.ArgumentParser, step: Step) -> None:
    """The last input is given by position. All else, and that too, has a flag."""
    last = step.inputs[-1]
    meaning = _GENOME_HELP if last == "genome" else _help(step, step.schema[last])
    parser.add_argument(
        "input",
        nargs="*",
        metavar=last.upper(),
        help=f"{meaning}. With - or nothing, it is read from standard input",
    )
    indexed = " and writes an index" * step.tables[0].startswith("sites.bed")
    parser.add_argument("-o", "--output", metavar="PATH", help=_OUTPUT_HELP.format(indexed))
    if len(step.tables) > 1:
        choices = ", ".join(step.tables)
        parser.add_argument("--table", help=f"What to write: {choices}. By default the first")
    parser.add_argument(
        "-t", "--threads", "--cores", type=int, metavar="N", help="By default, all that it may use"
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="Say how each file was read")
    parser.add_argument("-q", "--quiet", action="store_true", help="Show no progress")
    waiting = dict(step.schema)
    for section in reversed(step.sections):
        group = parser.add_argument_group(f"keys of the config's `{section}`")
        for key in filter(waiting.__contains__, keys_of(section)):
            schema = waiting.pop(key)
            group.add_argument(flag_of(key), help=_help(step, schema), **_form(key, schema))


def _help(step: Step, schema: Config) -> str:
    text = as_flags(meaning_of(schema), step.schema).replace("%", "%%")
    text = text.replace("A list of", "One or more")
    default = schema.get("default")
    return text if default in (None, {}) or default is False else f"{text} (default: {default})"


def _form(key: str, schema: Config) -> dict[str, Any]:
    if schema.get("type") == "boolean":
        return {"action": argparse.BooleanOptionalAction}
    if is_source(schema) and schema["type"] == "array":
        return {"action": "extend", "nargs": "+", "metavar": "FILE"}
    if key in _REPEATED:
        return {"action": "append", "metavar": _REPEATED[key]}
    numeric = schema.get("type") in ("integer", "number")
    return {"metavar": "FILE" if is_source(schema) else "N" if numeric else "TEXT"}


def arguments_of(options: argparse.Namespace, step: Step, *, piped: bool) -> dict[str, Any]:
    """What the step's function would be given."""
    given = {key: getattr(options, key) for key in step.schema}
    last, inputs = step.inputs[-1], list(options.input)
    if last != "genome" and step.schema[last]["type"] == "array":
        given[last] = [*(given[last] or []), *inputs] or ["-"] * piped or None
    elif len(inputs) > 1 and last == "genome":
        given[last] = inputs
    elif len(inputs) > 1:
        remedy = "Give one, and put any list of files right after its flag"
        raise InputError(f"the {last}", f"{len(inputs)} are given", remedy)
    elif inputs and given.get(last) is not None:
        raise InputError(setting(last), "it is given twice", "Keep one of the two")
    elif inputs:
        given[last] = inputs[0]
    elif all(given.get(key) is None for key in (last, "fasta", "assembly", "sequences")):
        # In `--motifs a b genome.fa`, the flag has taken the last word too.
        lists = [
            own for key, own in given.items() if isinstance(own, list) and key not in _REPEATED
        ]
        lists = [files for files in lists if len(files) > 1]
        given[last] = lists[0].pop() if lists else "-" if piped else None
    return given | {key: read(given[key]) for key, read in _READERS.items() if given.get(key)}


def _overrides(texts: list[str]) -> dict[str, Any]:
    """`MA0139.1:pvalue=1e-6`, or the config's own `{MA0139.1: {pvalue: 1e-6}}`."""
    found: dict[str, Any] = {}
    for text in texts:
        if match := re.fullmatch(r"(.+):(\w+)=(.*)", text):
            found.setdefault(match[1], {})[match[2]] = match[3]
            continue
        try:
            found |= dict(yaml.safe_load(text).items())
        except (yaml.YAMLError, AttributeError) as error:
            cause, remedy = f"{text!r} cannot be read", "Write it as MA0139.1:pvalue=1e-6"
            raise InputError(setting("overrides"), cause, remedy) from error
    return found


def _requirements(texts: list[str]) -> list[Any]:
    """`MIG1:-400:0:2`, or the config's own `[{motif: MIG1, start: -400, end: 0, sites: 2}]`."""
    found: list[Any] = []
    for text in texts:
        if match := re.fullmatch(r"(.+?):([-+]?\d+):([-+]?\d+)(?::(\d+))?", text):
            found.append(
                dict(zip(("motif", "start", "end", "sites"), match.groups("1"), strict=True))
            )
            continue
        try:
            read = yaml.safe_load(text)
        except yaml.YAMLError:
            read = None
        if not isinstance(read, list | dict):
            raise InputError(
                setting("require"), f"{text!r} cannot be read", "Write it as GAL4:-600:0"
            )
        found += read if isinstance(read, list) else [read]
    return found


_READERS: dict[str, Any] = {
    "overrides": _overrides,
    "require": _requirements,
    "background": lambda text: re.findall(r"[^][,\s]+", text) if re.search(r"\d", text) else text,
    **dict.fromkeys(("contigs", "circular"), lambda text: text.split(",")),
    "band": lambda text: int(text) if text.isdecimal() else text,
}
