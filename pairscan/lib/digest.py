"""Fingerprints of the package's code that a file depends on."""

import ast
import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*from pairscan\.([\w.]*) import (?:\(([^)]*)\)|(.*))", re.MULTILINE)
_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef)


@cache
def _imported(source: Path) -> frozenset[Path]:
    """The package's files that `source` imports. They are only ever imported by `from`."""
    candidates = []
    for module, bracketed, inline in _IMPORT.findall(source.read_text("utf-8")):
        base = PACKAGE.joinpath(*module.split("."))
        candidates += [base, *(base / name for name in re.findall(r"\w+", bracketed + inline))]
    return frozenset(file for c in candidates if (file := c.with_suffix(".py")).is_file())


def dependencies(source: Path) -> set[Path]:
    found, waiting = set(), [source.resolve()]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imported(file)
    return found


def _digest(parts: list[bytes]) -> str:
    # Sorted by content, so that the place of the install has no say.
    return hashlib.sha256(b"\0".join(sorted(parts))).hexdigest()[:16]


@cache
def text_digest(source: Path) -> str:
    """Changes with any byte of `source`, or of a file that it reaches. It is quick to take."""
    return _digest([file.read_bytes() for file in dependencies(source)])


@cache
def _logic(source: Path) -> bytes:
    """The code without its comments, docstrings and layout."""
    tree = ast.parse(source.read_bytes())
    waiting: list[ast.AST] = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
        waiting += (child for child in ast.iter_child_nodes(node) if isinstance(child, ast.stmt))
    return ast.unparse(tree).encode()


@cache
def logic_digest(source: Path) -> str:
    """Changes only when `source`, or a file that it reaches, could behave differently."""
    return _digest(list(map(_logic, dependencies(source))))


def data_digest(folder: Path) -> str:
    """Changes when a file in the folder is edited, other than in a `# comment` line."""
    files = (file for file in folder.iterdir() if file.is_file())
    return _digest([re.sub(rb"(?m)^\s*# .*\n", b"", file.read_bytes()).strip() for file in files])
