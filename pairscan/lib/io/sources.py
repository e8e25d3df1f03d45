"""What a config's paths, folders, globs and URLs stand for."""

import glob
import hashlib
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

_URL = re.compile(r"(https?|ftp)://", re.IGNORECASE)


def is_url(source: str) -> bool:
    return bool(_URL.match(source))


def is_one_file(source: str) -> bool:
    """And not a folder or a glob."""
    return is_url(source) or Path(source).is_file()


def local_name(source: str) -> str:
    """`KEY/NAME` under resources/. Another source has another key, so nothing stale is reused."""
    name = unquote(urlsplit(source).path) if is_url(source) else source
    name = re.sub(r"[^A-Za-z0-9._-]", "_", name.rsplit("/", 1)[-1]).lstrip(".")[-100:]
    return f"{hashlib.sha256(source.encode()).hexdigest()[:12]}/{name or 'file'}"


def expand(source: str) -> list[str]:
    """The files that a path, folder or glob names, in a fixed order. A URL names itself."""
    if is_url(source):
        return [source]
    path = Path(source)
    matches = [path] if path.exists() else map(Path, sorted(glob.glob(str(path), recursive=True)))
    files = []
    for match in matches:
        inside = sorted(match.rglob("*")) if match.is_dir() else [match]
        files += [f for f in inside if f.is_file() and not is_clutter(f.relative_to(match))]
    return [str(file) for file in files]


def is_clutter(member: Path) -> bool:
    """Hidden files, notes and HOCOMOCO's threshold tables, which lie beside the data."""
    hidden = any(part.startswith((".", "__MACOSX")) and part != ".." for part in member.parts)
    is_note = member.name.upper().startswith(("README", "LICENSE", "LICENCE"))
    return hidden or is_note or member.suffix == ".thr"
