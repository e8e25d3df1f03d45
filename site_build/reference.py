"""Write the manual's tables of keys, steps and columns, from the sources that the program uses.

python -m site_build.reference
"""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path

import yaml

import pairscan
from pairscan.cli.steps import STEPS
from pairscan.settings.schema import keys_of, load_schema

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / name for name in ("config/README.md", "docs/outputs.md", "docs/steps.md")]
_PART = re.compile(r"(<!-- (\w+): ([^>]*) -->\n).*?(?=<!-- end -->)", re.DOTALL)


def _keys(section: str) -> Iterator[str]:
    whole = load_schema()["properties"][section]
    required = (whole.get("additionalProperties") or whole).get("required", [])
    yield "\n| Key | Default | Meaning |\n|---|---|---|"
    for key, own in keys_of(section).items():
        default = "required" * (key in required)
        if "default" in own:
            default = f"`{yaml.safe_dump(own['default']).splitlines()[0]}`"
        yield f"| `{key}` | {default} | {own['description']} |"


def _columns(names: str) -> Iterator[str]:
    tables = yaml.safe_load((ROOT / "pairscan/lib/report/templates/columns.yaml").read_text())
    for table in map(tables.get, names.split()):
        yield f"\n### `{table['file']}`\n\n{table['rows']} {table.get('advice', '')}".rstrip()
        yield "\n| Column | Meaning |\n|---|---|"
        yield from (f"| `{name}` | {meaning} |" for name, meaning in table["columns"].items())


def _steps(_: str) -> Iterator[str]:
    for name in pairscan.__all__:
        own = getattr(pairscan, name)
        text, _, example = (inspect.getdoc(own) or "").partition("\n\n>>>")
        example, _, _ = example.partition("\n\n")
        yield f"\n## `{name}`\n\n{text}\n\n```pycon\n>>>{example}\n```"
        if inspect.isfunction(own):
            arguments = ", ".join(f"`{key}`" for key in inspect.signature(own).parameters)
            yield f"\nArguments: {arguments}."
        if name in STEPS:
            step = STEPS[name][0]
            files = ", ".join(f"`{table}`" for table in step.tables)
            usage = f"pairscan {name} [FLAGS] {step.inputs[-1].upper()}"
            yield f"\nCommand: `{usage}`. Tables: {files}."


def written(page: Path) -> str:
    """The page, with each marked part made anew."""
    writers = {"keys": _keys, "columns": _columns, "steps": _steps}
    return _PART.sub(
        lambda part: part[1] + "\n".join(writers[part[2]](part[3])) + "\n\n", page.read_text()
    )


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(written(path))
