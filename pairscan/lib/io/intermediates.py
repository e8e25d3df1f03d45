"""Files that one rule hands to another. They are rebuilt whenever their code changes."""

import json
import pickle
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_type_hints

from pairscan.lib.errors import InputError
from pairscan.lib.io.output import atomic, write_text

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

# It is also part of their folder's name, so that another release's files are never taken for ours.
INTERMEDIATE_VERSION = 2
Item = TypeVar("Item")
Record = TypeVar("Record", bound="DataclassInstance")


def _header(kind: type) -> dict[str, Any]:
    return {"version": INTERMEDIATE_VERSION, "kind": kind.__name__}


def _check(path: str | Path, header: object, kind: type) -> None:
    if header != _header(kind):
        cause = f"it does not hold this release's {kind.__name__}"
        raise InputError(path, cause, "Delete it and run again")


def save(path: str | Path, kind: type[Item], items: Iterable[Item]) -> None:
    """Working objects, of any class."""
    with atomic(path, "wb") as stream:
        pickle.dump(_header(kind), stream)
        pickle.dump(list(items), stream, protocol=5)


def load(path: str | Path, kind: type[Item]) -> list[Item]:
    with open(path, "rb") as stream:
        _check(path, pickle.load(stream), kind)
        return list(pickle.load(stream))


def load_all(paths: Iterable[str | Path], kind: type[Item]) -> list[Item]:
    return [item for path in paths for item in load(path, kind)]


def write_records(path: str | Path, kind: type[Record], records: Iterable[Record]) -> None:
    """Plain data, as JSON: dataclasses of numbers, names and arrays."""
    content = {"header": _header(kind), "records": list(map(asdict, records))}
    write_text(path, json.dumps(content, default=lambda array: array.tolist()))


def read_records(path: str | Path, kind: type[Record]) -> list[Record]:
    import numpy as np  # the Snakefile imports this module, and may have only Snakemake

    content = json.loads(Path(path).read_text("utf-8"))
    _check(path, content["header"], kind)
    arrays = {name for name, hint in get_type_hints(kind).items() if "numpy" in str(hint)}
    return [
        kind(**{name: np.array(cell) if name in arrays else cell for name, cell in fields.items()})
        for fields in content["records"]
    ]
