"""The weight variable of an SPSS file, which pyreadstat does not report.

The library has read the file by now, so its records are known to be whole.
"""

import re
import struct

import pyarrow as pa

_LAYOUT_CODE, _WEIGHT_INDEX, _VARIABLES = 64, 76, 176  # places in a .sav file
_VARIABLE_RECORD = 2
_POR_HEADER, _POR_LINE, _POR_OPENING = 464, 80, 2_000
# After the variables' count and the precision comes the first variable (7) or the weight (6).
_POR_WEIGHT = re.compile(rb"4[0-9A-T]+/(?:5[0-9A-T]+/)?(?:7|6([1-8])/(.{8}))")


def weight_column(data: bytes, kind: str, table: pa.Table) -> int | None:
    """Its position in the table, if the file declares one."""
    if kind == "por":
        name = _por_name(data)
        return table.column_names.index(name) if name in table.column_names else None
    if kind == "sav" and (before := _numbers_before(data)) is not None:
        # A long string is several variables in the file, so only the numbers can be counted.
        return [j for j, stored in enumerate(table.schema.types) if stored != pa.string()][before]
    return None


def _numbers_before(data: bytes) -> int | None:
    """How many numeric variables precede the weight. Each 8 bytes of a row have one record."""
    order = "<" if data[_LAYOUT_CODE] else ">"  # the code is 2 or 3
    (index,) = struct.unpack_from(f"{order}i", data, _WEIGHT_INDEX)
    place, numbers = _VARIABLES, 0
    for segment in range(1, index + 1):
        record, width, labelled, codes, length = struct.unpack_from(f"{order}4i16xi", data, place)
        if record != _VARIABLE_RECORD:
            break
        if segment == index and width == 0:
            return numbers
        numbers += width == 0
        # A label has its length in front, and is padded to 4 bytes. A range's count is negative.
        place += 32 + (4 + (length + 3) // 4 * 4 if labelled else 0) + 8 * abs(codes)
    return None


def _por_name(data: bytes) -> str | None:
    text = b"".join(line.ljust(_POR_LINE) for line in data[:_POR_OPENING].splitlines())
    found = _POR_WEIGHT.search(text, _POR_HEADER)
    return found[2][: int(found[1])].decode("latin-1") if found and found[1] else None
