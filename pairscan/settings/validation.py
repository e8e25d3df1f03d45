"""Checking a config against its schema and the file system, and filling in its defaults."""

import copy
import difflib
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from pairscan.lib.errors import InputError, setting
from pairscan.lib.io.sources import expand, is_url
from pairscan.settings.conflicts import (
    check_checksum,
    check_genome,
    check_queries,
    check_regions,
    check_together,
)
from pairscan.settings.schema import Config, load_schema

_NEEDS = {
    "homology": ["genome"],
    "enrichment": ["scan"],
    "targets": ["scan", "genome"],
    "variants": ["scan", "genome"],
    "hotspots": ["scan", "genome"],
}
# What one step writes, and another may be given in the same run.
_USABLE_RESULTS = (
    ("consensus", "structures.dbn"),
    ("consensus", "family.sto"),
    ("fit", "scores.txt"),
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def checked(raw: Config) -> Config:
    """The config with its defaults, or an InputError that names the first bad key."""
    config = _valid(raw, load_schema())
    _check_sections(config)
    for name, section in config.items():
        is_named = "additionalProperties" in load_schema()["properties"][name]
        analyses = {f"{name}.{key}.": own for key, own in section.items()}
        for prefix, keys in (analyses if is_named else {f"{name}.": section}).items():
            check_together(keys, prefix)
            if name in ("homology", "align"):
                check_queries(name, keys, prefix)
            if name in ("enrichment", "learn"):
                check_regions(name, keys, prefix, has_genome="genome" in config)
                if "sequences" in keys:
                    keys.pop("anchors", None)
    _check_sources(config)
    return config


def checked_keys(raw: Config, keys: Config) -> Config:
    """A function's arguments, each checked alone. `keys` has the schema of each."""
    return _valid(raw, {"type": "object", "properties": keys})


def _valid(raw: Config, schema: Config) -> Config:
    config: Config = _completed(copy.deepcopy(raw), schema, "")
    for error in Draft202012Validator(schema).iter_errors(config):
        raise _explained(error)
    return config


def input_sources(config: Config) -> list[str]:
    """Every path and URL that a checked config names."""
    return [source for _, source, _ in _sources(config, load_schema(), "")]


def learned_files(config: Config) -> list[str]:
    return [f"results/learn/{name}/motif.dpwm" for name in config.get("learn", {})]


def _error(key: str, cause: str, remedy: str) -> InputError:
    return InputError(setting(key), cause, remedy)


def _child(schema: Config, name: str) -> Any:
    return schema.get("properties", {}).get(name) or schema.get("additionalProperties") or None


def _completed(value: Any, schema: Config, key: str) -> Any:
    """Fill in defaults, and read values as they were meant: YAML takes `1e-4` for text."""
    kinds = schema.get("type", [])
    if "object" in kinds and (value is None or isinstance(value, dict)):
        return _completed_section(value or {}, schema, key)
    if "array" in kinds and isinstance(value, list):
        return [_completed(item, schema["items"], key) for item in value]
    if schema.get("numbers_as_text") and type(value) is int:
        return str(value)
    is_one_entry = isinstance(value, dict) and schema.get("items", {}).get("type") == "object"
    if kinds == "array" and (isinstance(value, str) or type(value) is int or is_one_entry):
        return [_completed(value, schema["items"], key)]
    if kinds in ("number", "integer"):
        if isinstance(value, str) and _NUMBER.fullmatch(value.strip()):
            value = float(value)
        if isinstance(value, float) and not math.isfinite(value):
            raise _error(key, f"{value} is not a usable number", "Give a finite value")
        if kinds == "integer" and isinstance(value, float) and value.is_integer():
            return int(value)
    if isinstance(value, str) and value.strip().lower() in schema.get("words", []):
        return value.strip().lower()
    if schema.get("source") and isinstance(value, str) and value and not is_url(value):
        return os.path.expanduser(value)
    return value


def _completed_section(section: Config, schema: Config, key: str) -> Config:
    known = schema.get("properties", {})
    defaults = {name: child["default"] for name, child in known.items() if "default" in child}
    result = {}
    for raw_name, value in {**defaults, **section}.items():
        name = str(raw_name)
        path = f"{key}.{name}".lstrip(".")
        if (child := _child(schema, name)) is None:
            nearest = difflib.get_close_matches(name.lower(), known, 1, 0.5)
            hint = f"Did you mean `{nearest[0]}`? " if nearest else ""
            raise _error(path, "there is no such key", f"{hint}Valid here: {', '.join(known)}")
        result[name] = _completed(value, child, path)
    return result


def _explained(error: ValidationError) -> InputError:
    schema: Any = error.schema
    instance: Any = error.instance
    path = [part for part in error.absolute_path if isinstance(part, str)]
    if error.validator == "required":
        missing = next(name for name in schema["required"] if name not in instance)
        expected = schema["properties"][missing]["expects"]
        return _error(".".join([*path, missing]), "it is missing", f"Give {expected}")
    shown = "an empty value" if instance is None else repr(instance)[:80]
    expected = schema.get("expects", "a section of keys, as config/README.md shows")
    return _error(".".join(path), f"{shown} is not allowed", f"Give {expected}")


def _check_sections(config: Config) -> None:
    if not config:
        raise InputError("config", "it names no step", "Pass one with --configfile")
    has_sequences = any("sequences" in own for own in config.get("enrichment", {}).values())
    has_sequences |= "learn" in config  # its motifs are then only compared with
    for section, needs in ({"scan": [] if has_sequences else ["genome"]} | _NEEDS).items():
        if section in config and (absent := [own for own in needs if own not in config]):
            raise _error(
                section, f"it needs a `{absent[0]}` section", "Add one, or remove this step"
            )
    if "regions" in config.get("scan", {}) and "genome" not in config:
        raise _error("scan.regions", "it needs a `genome` section", "Add one, or remove this key")
    if "genome" in config:
        check_genome(genome := config["genome"], "genome.")
        if "checksum" in genome:
            check_checksum(genome.get("fasta", []), "genome.")
    for section in ("enrichment", "targets", "learn"):
        for name, analysis in config.get(section, {}).items():
            if "anchors" in analysis and "sequences" not in analysis:
                _check_anchors(f"{section}.{name}.anchors", analysis["anchors"], config)


def _check_anchors(key: str, anchors: str, config: Config) -> None:
    if "genome" not in config:
        raise _error(key, "anchors need a `genome` section", "Add one, or give `sequences`")
    if anchors == "genes" and not {"annotation", "assembly"} & set(config["genome"]):
        remedy = "Set `genome.annotation`, or give a BED file of anchors"
        raise _error(key, "`genes` needs an annotation", remedy)


def is_source(schema: Config) -> bool:
    """Whether a key names a file, or a list of them."""
    return bool(schema.get("source") or schema.get("items", {}).get("source"))


def check_url(key: str, url: str) -> None:
    if not re.match(r"\w+://([^/\[\]]+|\[[\w:]+\](:\d+)?)(/|$)", url):
        raise _error(key, f"{url} names no host", "Check the URL")


def _check_sources(config: Config) -> None:
    predicted = {
        f"results/{section}/{name}/{file}"
        for section, file in _USABLE_RESULTS
        for name in config.get(section, {})
    }
    predicted |= set(learned_files(config))
    for key, source, many in _sources(config, load_schema(), ""):
        if is_url(source):
            check_url(key, source)
            continue
        files = expand(source) if many else [source] * Path(source).is_file()
        if not files and source not in predicted:
            raise _error(
                key,
                f"no file is found at {source}",
                f"Check the path; a relative one starts at {Path.cwd()}",
            )
        if braced := next((file for file in files if re.search("[{}]", file)), None):
            raise _error(key, f"Snakemake takes the braces in {braced} for a wildcard", "Rename it")


def _sources(value: Any, schema: Config, key: str) -> Iterator[tuple[str, str, bool]]:
    """(key, path or URL, whether it may name several files)"""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _sources(inner, _child(schema, name), f"{key}.{name}".lstrip("."))
    elif isinstance(value, list) and is_source(schema):
        yield from ((key, item, True) for item in value)
    elif schema.get("source") and value not in schema.get("words", []):
        yield key, value, False
