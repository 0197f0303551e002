"""A project's table as Parquet, which gives back the same columns and types."""

from typing import IO

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from beast_core import InputError
from beast_core.limits import MAX_BYTES, MAX_CELLS, MAX_COLUMNS


def write_table(frame: pd.DataFrame, file: IO[bytes]) -> None:
    packed = [name for name, kind in frame.dtypes.items() if isinstance(kind, pd.CategoricalDtype)]
    table = pa.Table.from_pandas(frame, preserve_index=False)
    pq.write_table(table, file, use_dictionary=packed, write_statistics=False)


def read_table(data: bytes, types: dict[str, str]) -> pd.DataFrame:
    """`types` are pandas' names for those of the columns."""
    file = pq.ParquetFile(pa.BufferReader(data))
    layout, schema = file.metadata, file.schema_arrow
    groups = [layout.row_group(k) for k in range(layout.num_row_groups)]
    if (
        layout.num_columns > MAX_COLUMNS
        or layout.num_rows * layout.num_columns > MAX_CELLS
        or sum(group.total_byte_size for group in groups) > 2 * MAX_BYTES
    ):
        raise InputError(f"Its table is too large: the limit is {MAX_CELLS:,} cells.")
    if schema.names != list(types) or any(pa.types.is_nested(kind) for kind in schema.types):
        raise ValueError("The table's columns are not those listed.")
    # Packed text can unpack to any size. Only a category stays packed in memory.
    for j, kind in enumerate(schema.types):
        if not (pa.types.is_primitive(kind) or pa.types.is_dictionary(kind)) and any(
            set(group.column(j).encodings) - {"PLAIN", "RLE"} for group in groups
        ):
            raise ValueError("The table's text is not plain.")
    frame: pd.DataFrame = file.read().to_pandas()
    # Parquet has no whole seconds.
    dates = {n: kind for n, kind in types.items() if kind.startswith("datetime64[s")}
    return frame.astype(dates) if dates else frame
