"""The cells of a row, however a person or a spreadsheet parted them."""

import re

_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL)!)")


def is_comment(line: str) -> bool:
    """A spreadsheet's error, such as #N/A, is a spoilt row and not a comment."""
    return line.startswith("#") and not _SPREADSHEET_ERROR.match(line)


def cells_of(line: str) -> list[str]:
    """The cells of a row of words and numbers, however a person or a spreadsheet parted them."""
    if re.search(r"[\t;]|^[^,]*\S \S", line):  # a comma between digits is then a decimal mark
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    return re.findall(r'[^\s,;"]+', line)
