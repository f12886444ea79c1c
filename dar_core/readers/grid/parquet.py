"""Read a Parquet file. Its sizes are checked before any column is unpacked."""

import re
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ...basics.errors import DataError
from . import limits
from .field_names import header_rows
from .grid import Grid


def read_table(content: bytes) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    described = pq.ParquetFile(pa.BufferReader(content))
    metadata, schema = described.metadata, described.schema_arrow
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    count = max(metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape(count, metadata.num_columns)
    widths = {field.name: width for field in schema if (width := _width(field.type))}
    if not widths:
        raise DataError("The Parquet file has no plain column of numbers. Export the table as CSV.")
    limits.check_unpacked(count * sum(widths.values()))
    limits.check_unpacked(sum(group.total_byte_size for group in groups))

    notes = schema.pandas_metadata or {}
    index = [name for name in notes.get("index_columns", []) if isinstance(name, str)]
    names = sorted(widths, key=lambda name: name not in index)
    types = {each.get("field_name"): each.get("numpy_type") for each in notes.get("columns", [])}
    columns: dict[str, list[str]] = {name: [] for name in names}
    text_size = 0
    for batch in _batches(content, metadata, names):
        for name in names:
            cells = _cells(batch.column(name), str(types.get(name)))
            if pa.types.is_dictionary(batch.column(name).type):
                text_size += sum(map(len, cells))
            columns[name] += cells
        limits.check_unpacked(text_size)
        limits.check_rows(len(columns[names[0]]))
    if len(columns[names[0]]) != count:
        raise ValueError("Rows are missing.")
    header = header_rows([re.sub(r"^__index_level_\d+__$", "", name) for name in names])
    rows = list(chain(header, map(list, zip(*columns.values(), strict=True))))
    lines = [line for line, row in enumerate(rows, start=1) if any(row)]
    return Grid([rows[line - 1] for line in lines], lines, ragged=True)


def _batches(content: bytes, metadata: Any, names: list[str]) -> Any:
    """Text is left in its dictionary, where a long cell that repeats takes no room."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    def batches(dictionaries: list[str] | None, size: int) -> Any:
        file = pq.ParquetFile(
            pa.BufferReader(content),
            metadata=metadata,
            read_dictionary=dictionaries,
            page_checksum_verification=True,
        )
        return file.iter_batches(size, columns=names, use_threads=False)

    leaves = [metadata.schema.column(i) for i in range(metadata.num_columns)]
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY" and leaf.path in names]
    try:
        next(batches(texts, 1), None)
    except OSError:  # Text that is stored as differences cannot be read as a dictionary.
        return batches(None, 16)
    return batches(texts, 65_536)


def _width(kind: Any) -> int:
    """The bytes that a cell takes, apart from its text. It is 0 for what is not read, such as lists."""
    from pyarrow import types

    kind = getattr(kind, "storage_type", kind)
    if types.is_primitive(kind) or types.is_decimal(kind):
        return max(kind.bit_width // 8, 1)
    texts = (types.is_string, types.is_large_string, types.is_string_view, types.is_dictionary)
    return 4 if any(test(kind) for test in texts) else 0


def _cells(column: Any, pandas_type: str) -> list[str]:
    import pyarrow as pa
    import pyarrow.compute as pc

    column = getattr(column, "storage", column)
    column.validate(full=True)
    if pa.types.is_dictionary(column.type):
        words = np.array([*_cells(column.dictionary, pandas_type), ""], dtype=object)
        return list(words[column.indices.cast(pa.int64()).fill_null(-1).to_numpy()])
    if period := re.fullmatch(r"period\[(.+)\]", pandas_type):
        ordinals = column.fill_null(np.iinfo(np.int64).min).to_numpy()
        column = pa.array(pd.PeriodIndex.from_ordinals(ordinals, freq=period[1]).to_timestamp())
    if pa.types.is_timestamp(column.type):
        local = pd.DatetimeIndex(column.to_pandas()).tz_localize(None).to_numpy().astype("M8[s]")
        days = local.astype("M8[D]")
        column = pa.array(days if (days == local)[~np.isnat(local)].all() else local, from_pandas=True)
    return pc.utf8_trim_whitespace(column.cast(pa.string())).fill_null("").to_pylist()
