"""What the sections of the report read from and write to."""

import base64
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from pairscan.lib.io.names import as_file_name
from pairscan.lib.report.previews import Preview, read_preview

Section = dict[str, Any]  # what the template shows
# Shared out among the analyses, these keep the page under 10 MB.
_ALL_ROWS, _ALL_PLOTS = 20_000, 48


class Plot(NamedTuple):
    file: str
    svg: str

    @property
    def uri(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg.encode()).decode()}"


@dataclass
class Workspace:
    results: Path
    analyses: int
    plots: list[Plot] = field(default_factory=list)
    findings: list[tuple[str, str]] = field(default_factory=list)  # a sentence, and its file

    @property
    def max_plots(self) -> int:
        """For one analysis."""
        return min(12, _ALL_PLOTS // self.analyses)

    def link(self, path: Path) -> str:
        return str(path.relative_to(self.results))

    def folder_of(self, path: Path) -> tuple[str, ...]:
        return path.parent.relative_to(self.results).parts

    def name_of(self, path: Path) -> str:
        """The analysis that a file belongs to: the user's own, or one of a query's hits."""
        step, *_, name = self.folder_of(path)
        return f"of {unquote(name)} hits" if step == "homology" else name

    def table(self, path: Path, max_rows: int = 5000, total: int | None = None) -> Preview:
        return read_preview(path, self.link(path), min(max_rows, _ALL_ROWS // self.analyses), total)

    def plot(self, svg: str, *name: object) -> Plot:
        self.plots.append(Plot(as_file_name(".".join(map(str, name))) + ".svg", svg))
        return self.plots[-1]

    def found(self, sentence: str, path: Path) -> None:
        self.findings.append((sentence, self.link(path)))
