"""How large a file may be. Below these, time and memory grow in step with its size."""

from ...basics.errors import DataError

MAX_BYTES = 50 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 12_000  # The most positions, a proxy or a yield for each, and dates and benchmarks.
MAX_CELLS = MAX_BYTES // 2  # As many as the largest CSV can hold.
SPARE_ROWS = 1_000  # Titles, headers and footers, beside the rows of data.


def check_bytes(count: int, what: str = "The file is") -> None:
    if count > MAX_BYTES:
        raise DataError(
            f"{what} larger than the limit of {MAX_BYTES // 2**20} MB. Keep only the dates and the "
            "series that you need, and save it as CSV."
        )


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise DataError(f"The file has more than the limit of {MAX_ROWS:,} rows. Cut it to a period.")


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise DataError(
            f"The file has more than the limit of {MAX_COLUMNS:,} columns. Keep only those you need."
        )


def check_unpacked(count: int) -> None:
    check_bytes(count, "Unpacked, the file is")


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise DataError("The file has too many cells. Keep only the series that you need.")


def check_shape(rows: int, columns: int) -> None:
    check_rows(rows)
    check_columns(columns)
    check_cells(rows * columns)
