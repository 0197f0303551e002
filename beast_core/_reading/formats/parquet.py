"""The columns of a Parquet file, which come with their names and types."""

from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from beast_core._errors import InputError
from beast_core._reading.formats.typed import TEXT, usable_columns
from beast_core._reading.grid import ROW_NAME, Columns
from beast_core._reading.limits import check_shape, check_size
from beast_core._reading.notes import AGAIN, Notes
from beast_core._reading.options import ReadOptions

_PERIODS = "Read each period in {columns} as the moment that it begins."


def recognises(data: bytes, is_text: bool) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data[4:5] == b"\x15")


def read(data: bytes, options: ReadOptions, notes: Notes) -> Columns:
    """Columns that pandas kept as its index come first."""
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        layout, schema = file.metadata, file.schema_arrow
        check_shape(layout.num_rows, layout.num_columns)
        check_size(sum(layout.row_group(k).total_byte_size for k in range(layout.num_row_groups)))
        # A long text that repeats is stored once, so it stays packed until its size is known.
        texts = [field.name for field in schema if field.type in TEXT]
        usable = [field.name for field in schema if _is_usable(field.type)]
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=texts)
        table = file.read(list(dict.fromkeys(usable)), use_threads=False)
        check_size(
            sum(_unpacked_size(chunk) for column in table.columns for chunk in column.chunks)
        )
        saved = schema.pandas_metadata or {}
        table = _as_pandas_meant(_with_far_dates(table, file, data), saved, notes)
        index = [i["name"] if isinstance(i, dict) else i for i in saved.get("index_columns", ())]
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise InputError(f"The Parquet file is cut off or damaged. {AGAIN}") from None
    columns = [(field.name, None) for field in schema if not _is_usable(field.type)]
    for name, column in sorted(
        zip(table.column_names, table.columns, strict=True), key=lambda pair: pair[0] not in index
    ):
        if pa.types.is_dictionary(column.type) and not column.type.ordered:
            column = column.cast(column.type.value_type)
        columns.append((ROW_NAME if name.startswith("__index_level_") else name, column))
    return usable_columns(columns, notes)


def _is_usable(kind: Any) -> bool:
    if pa.types.is_dictionary(kind):
        return _is_usable(kind.value_type)
    if isinstance(kind, pa.BaseExtensionType):
        return bool(kind.extension_name == "pandas.period")
    return kind in TEXT or pa.types.is_primitive(kind) or pa.types.is_decimal(kind)


def _unpacked_size(chunk: Any) -> int:
    if pa.types.is_dictionary(chunk.type) and chunk.type.value_type in TEXT:
        return int(pc.sum(pc.binary_length(chunk.dictionary).take(chunk.indices)).as_py() or 0)
    return int(chunk.nbytes)


def _with_far_dates(table: Any, file: Any, data: bytes) -> Any:
    """INT96 timestamps are read as nanoseconds, which overflow outside the years 1678 to 2261."""
    old = [
        c.path for c in file.schema if c.physical_type == "INT96" and c.path in table.schema.names
    ]
    coarse = pq.ParquetFile(pa.BufferReader(data), coerce_int96_timestamp_unit="us")
    for name in old:
        column = coarse.read([name], use_threads=False)[name]
        if (pc.max(pc.abs(column.cast(pa.int64()))).as_py() or 0) >= 2**63 // 1_000:
            table = table.set_column(table.schema.get_field_index(name), name, column)
    return table


def _as_pandas_meant(table: Any, saved: dict[str, Any], notes: Notes) -> Any:
    """pandas stores periods as counts, and an evenly spaced index as its two ends."""
    for column in saved.get("columns", ()):
        name, kind = column.get("field_name"), str(column.get("numpy_type"))
        if kind.startswith("period[") and name in table.schema.names:
            stored = table[name].combine_chunks()
            counts = getattr(stored, "storage", stored).fill_null(pd.NaT.value).to_numpy()
            starts = pd.PeriodIndex.from_ordinals(counts, freq=kind[7:-1]).to_timestamp()
            table = table.set_column(table.schema.get_field_index(name), name, pa.array(starts))
            notes.about(name, _PERIODS)
    for index in saved.get("index_columns", ()):
        if isinstance(index, dict) and index["name"] is not None:
            numbers = range(index["start"], index["stop"], index["step"])
            if len(numbers) == table.num_rows:  # else another program has changed the rows
                table = table.add_column(0, str(index["name"]), pa.array(numbers))
    return table
