"""Fetching a genome ahead of its use."""

from typing import TYPE_CHECKING, Unpack

from pairscan.api.call import Call
from pairscan.api.keys import DownloadKeys, Output
from pairscan.api.results import Result
from pairscan.api.step import Step
from pairscan.lib.fetch.providers import ROLES
from pairscan.lib.io.tables import Table, typed_columns

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = typed_columns("role source checksum path")


def _download(call: Call) -> Result:
    files = call.fetch_genome(call.folder, ROLES, needed=["sequence"])
    rows = [(role, own["source"], own["checksum"], own["path"]) for role, own in files.items()]
    return Result({"downloads.tsv": Table.of_rows(_COLUMNS, rows)})


DOWNLOAD = Step(
    sections=("genome",),
    inputs=("genome",),
    keys=DownloadKeys,
    tables=("downloads.tsv",),
    compute=_download,
)


@DOWNLOAD.describes
def download(
    genome: str | None = None, *, output: Output = None, **keys: Unpack[DownloadKeys]
) -> "DataFrame":
    """Fetch a genome, check it, and say where its files are.

    `genome` is an assembly such as "ucsc:sacCer3", or a URL. A local file is only checked. Files go
    to the `output` folder, or else to the user's cache, where the other functions find them. The
    columns are role, source, checksum and path.

    >>> import pairscan
    >>> pairscan.download("resources/demo/NC_000932.gb.gz")[["role", "path"]]
           role                            path
    0  sequence  resources/demo/NC_000932.gb.gz
    """
    return DOWNLOAD.frame({"genome": genome, **keys}, output, 1)
