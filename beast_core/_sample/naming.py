"""What a column is for, as far as its name and its values tell."""

import re
from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from beast_core._sample.variable import column_kind

_SUBJECT = re.compile(
    r"\bid\b|subj|patient|participant|person|individual|respondent|animal|mouse|\brat\b|cluster"
    r"|family|household|school|class\b|site|cent(re|er)|firm|compan|country|plot|batch|user"
)
_TIME = re.compile(
    r"\b(t|time|timestamp|date|year|yr|quarter|month|week|day|hour|minute|second|step|period"
    r"|visit|wave)s?\b"
)
# Unlike a site or a class, these are never a mere category.
_SURE_SUBJECT = re.compile(
    r"\b(id|subj(ect)?|patient|participant|person|individual|respondent|animal|mouse|rat|cluster"
    r"|family|household|school|firm|pair|twin|couple|psu)( ?(id|no|nr|number|code|name))?$"
)
_SURVEY_WEIGHT = re.compile(
    r"\b(survey|sampling|design|post ?strat\w*|raking|expansion|analysis) ?(weight|wt|wgt)s?\b"
    r"|^(p ?weight|pwgt|perwt|hhwt|fi?na?lwg?t|wtfinl|wtss(all)?|wt(int|mec)\dyr|pspwght"
    r"|(an|d)weight|ipw)$"
)
_WEIGHT = re.compile(r"^((sample|final|case|person|household) )?(weights?|wt|wgt|wght|w)$")
_LONGITUDE = re.compile(r"\b(longitude|lon|lng|long)\b")
_LATITUDE = re.compile(r"\b(latitude|lat)\b")
_EASTING, _NORTHING = re.compile(r"\beasting\b"), re.compile(r"\bnorthing\b")
_DURATION = re.compile(r"surv|time\b|duration|follow|tenure|spell|\b(days|weeks|months|years)\b")
_CENSORING = re.compile(r"\bcens|^(event|(vital |fu ?)?stat(us)?|dead|death|died|delta)( event)?$")
_ROW_NUMBER = re.compile(r"\b(id|no|nr|number|index|rank|unnamed|column|obs)\b|row|case|^\W*$")
# Whole names, or their last word. "number of children" and "price index" are measurements.
_IDENTIFIER = re.compile(
    r"(.* )?(id|identifier|key|uid|serial|seqn)|id .*|row ?(name|number|no|id)?s?|unnamed.*|\W*"
    r"|(index|obs|observation|no|nr|number|case|record|sample|subject|patient|participant"
    r"|respondent)( ?(id|no|nr|number|code))?\W*"
)
_FEW_VALUES, _HEAD = 12, 2_000


def label_of(labels: Collection[Hashable], name: Any) -> Any:
    """The label that `name` is or spells, as "0" spells 0. Otherwise `name`, to be refused."""
    if name is None or not isinstance(name, Hashable) or name in labels:
        return name
    return next((label for label in labels if str(label) == str(name)), name)


@lru_cache(maxsize=4_096)
def _words(name: str) -> str:
    return re.sub(r"([a-z])([A-Z])", r"\1 \2", name).replace("_", " ").replace(".", " ").lower()


def names_subject(name: str) -> bool:
    return bool(_SUBJECT.search(_words(name)))


def names_time(name: str) -> bool:
    return bool(_TIME.search(_words(name)))


def is_subject(name: str) -> bool:
    return bool(_SURE_SUBJECT.search(_words(name)))


def names_survey_weight(name: str) -> bool:
    return bool(_SURVEY_WEIGHT.search(_words(name)))


def names_weight(name: str) -> bool:
    """It may be a body's weight."""
    return bool(_WEIGHT.search(_words(name)))


def names_longitude(name: str) -> bool:
    return bool(_LONGITUDE.search(_words(name)))


def names_latitude(name: str) -> bool:
    return bool(_LATITUDE.search(_words(name)))


def is_coordinate(name: str) -> bool:
    return any(axis.search(_words(name)) for axis in (_LONGITUDE, _LATITUDE, _EASTING, _NORTHING))


def coordinates(names: Sequence[str]) -> tuple[str, ...]:
    """The first two that are named as a place's, or none."""
    for axes in ((_LONGITUDE, _LATITUDE), (_EASTING, _NORTHING)):
        found = [next((name for name in names if axis.search(_words(name))), "") for axis in axes]
        if all(found) and len(set(found)) == 2:
            return tuple(found)
    return ()


def names_duration(name: str) -> bool:
    return bool(_DURATION.search(_words(name)))


def names_censoring(name: str) -> bool:
    return bool(_CENSORING.search(_words(name)))


def is_telling(name: str) -> bool:
    """Whether it may describe the rows, and not measure them."""
    checks = (names_subject, names_time, is_coordinate, names_survey_weight, names_censoring)
    return any(check(name) for check in checks)


def names_row(name: str) -> bool:
    return bool(_ROW_NUMBER.search(_words(name)))


def identifiers(frame: pd.DataFrame) -> list[Any]:
    """The columns of whole numbers that only number the rows, or name a row or a subject.

    Such a column has a name like "id" or "rownames" and many values, or else counts the rows from 0
    or 1 without being named as a time, or being one of just two columns.

    >>> identifiers(pd.DataFrame({"n": [1, 2, 3], "day": [1, 2, 3], "weight": [70, 68, 71]}))
    ['n']
    """
    head = frame.head(_HEAD)
    if len(head) < 3:
        return []
    # Wide tables have thousands of columns, so most are ruled out by their first rows at once.
    first = head.head(3).select_dtypes("number", exclude="timedelta").astype(float)
    counts = first.iloc[0].isin([0, 1]) & (first.diff().iloc[1:] == 1).all()
    counting = set(first.columns[counts.to_numpy()]) if frame.shape[1] > 2 else set()
    found = []
    for j, name in enumerate(map(str, frame.columns)):
        named = _IDENTIFIER.fullmatch(_words(name).strip())
        if not (named or frame.columns[j] in counting) or column_kind(head.iloc[:, j]) != "number":
            continue
        values = head.iloc[:, j].dropna().to_numpy(float)
        if not np.isfinite(values).all() or (values % 1).any():
            continue
        many = len(np.unique(values)) > min(_FEW_VALUES, len(values) - 1)
        in_order = len(values) == len(head) and (np.diff(values) == 1).all()
        in_order &= not names_time(name) and name != "x"
        if (named and many) or (in_order and frame.columns[j] in counting):
            found.append(frame.columns[j])
    return found
