"""The most that a file may hold. Each is well above real use, and is checked before the work."""

from engine.errors import InputError

LARGEST_BYTES = 1_000_000_000
# A workbook is held cell by cell, which takes many times its size.
LARGEST_WORKBOOK_BYTES, MOST_WORKBOOK_CELLS = 400_000_000, 10_000_000
MOST_ROWS, MOST_COLUMNS, MOST_CELLS, LONGEST_CELL = 5_000_000, 1000, 200_000_000, 131_072
LONGEST_YEARS = 300
MOST_AREAS = 1000
MOST_FILES, DEEPEST_ARCHIVE = 5000, 3
# JSON outside a long list is held as objects, which take up to 25 times its size.
DEEPEST_JSON, LARGEST_RECORD_BYTES = 32, 36_000_000


class TooLargeError(InputError):
    """A limit was passed. Unlike a stray note, such a file is never just passed over."""


def check_size(name: str, size: int, limit: int = LARGEST_BYTES) -> None:
    if size > limit:
        remedy = "Export fewer years or columns" + (
            ", or export it as CSV" if limit < LARGEST_BYTES else ""
        )
        raise TooLargeError(
            f'"{name}" is over the limit of {limit / 1e6:,.0f} MB, unpacked. {remedy}.'
        )


def check_shape(name: str, rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    for what, size, limit in (
        ("rows", rows, MOST_ROWS),
        ("columns", columns, MOST_COLUMNS),
        ("cells", rows * columns, most_cells),
    ):
        if size > limit:
            raise TooLargeError(
                f'"{name}" has {size:,} {what}, and the limit is {limit:,}. Export fewer years or '
                "columns."
            )
