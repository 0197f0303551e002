"""Coordinates as points, between which straight distances can be taken."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._sample import naming
from beast_core._sample.variable import column_kind
from beast_core._types import Floats
from beast_core.formatting import named, number, quoted

_LATITUDES, _LONGITUDES = (-90, 90), (-180, 360)


def as_points(columns: Sequence[pd.Series]) -> Floats:
    """(rows, axes). A named longitude and latitude go on a sphere, where longitude wraps."""
    names = [str(column.name) for column in columns]
    if len(columns) not in (2, 3):
        raise InputError(f"A place takes two or three coordinates, not {len(columns)}.")
    for name, column in zip(names, columns, strict=True):
        if column_kind(column) != "number" or not np.abs(column.to_numpy(float)).max() < 1e150:
            raise InputError(
                f"Column {quoted(name)} cannot be a coordinate: it needs finite numbers."
            )
    points = np.column_stack([column.to_numpy(float) for column in columns])
    if not np.ptp(points, axis=0).any():
        raise InputError(f"All rows have the same {named(names)}. Take them as independent.")
    longitudes = [j for j, name in enumerate(names) if naming.names_longitude(name)]
    latitudes = [j for j, name in enumerate(names) if naming.names_latitude(name)]
    if not (longitudes and latitudes):
        return points
    if len(columns) > 2:
        raise InputError(
            "A longitude and a latitude take no third coordinate. Adjust for it instead."
        )
    for j, (low, high) in ((longitudes[0], _LONGITUDES), (latitudes[0], _LATITUDES)):
        if (outside := points[(points[:, j] < low) | (points[:, j] > high), j]).size:
            raise InputError(
                f"Column {quoted(names[j])} must lie between {number(low)} and {high} degrees, but "
                f"holds {number(outside[0])} ({outside.size:,} such values). Check whether the two "
                "coordinates are swapped, or whether that is a code for a missing value."
            )
    east, north = np.radians(points[:, [longitudes[0], latitudes[0]]]).T
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
