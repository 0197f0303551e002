"""The method written as in the paper, one row at a time, to check the fast code against."""

import itertools
import math
from fractions import Fraction

import numpy as np


def levels(column, depth):
    ranks = [sum(other <= value for other in column) for value in column]
    return [math.ceil(Fraction(rank * 2**depth, len(column))) - 1 for rank in ranks]


def known_levels(column, depth):
    return [max(math.ceil(value * 2**depth) - 1, 0) for value in column]


def sign(level, digits):
    bits = format(level, f"0{len(digits)}b")
    return math.prod(1 if b == "1" else -1 for b, d in zip(bits, digits, strict=True) if d == "1")


def all_labels(n_variables, depth):
    rows = ["".join(digits) for digits in itertools.product("01", repeat=depth)]
    return ["-".join(parts) for parts in itertools.product(rows, repeat=n_variables)]


def group_parts(label, group_sizes):
    """For each group that the label uses, its size and the label with all others blanked."""
    rows, start, parts = label.split("-"), 0, []
    for size in group_sizes:
        members = range(start, start + size)
        part = "-".join(row if j in members else "0" * len(row) for j, row in enumerate(rows))
        parts += [(size, part)] * ("1" in part)
        start += size
    return parts


def tested_labels(group_sizes, depth):
    labels = all_labels(sum(group_sizes), depth)
    return [x for x in labels if len(group_parts(x, group_sizes)) >= min(2, len(group_sizes))]


def row_signs(level_columns, label):
    rows = zip(*level_columns, strict=True)
    return [math.prod(map(sign, row, label.split("-"))) for row in rows]


def mean_signs(data, depth, known=False):
    """S̄ of every label, for an array with one column per variable."""
    columns = [(known_levels if known else levels)(column, depth) for column in data.T.tolist()]
    return {x: np.mean(row_signs(columns, x)) for x in all_labels(len(columns), depth)}


def centred(means, group_sizes, depth):
    """The tested S̄, less the product of the margins where every group used has several columns."""
    values = {}
    for label in tested_labels(group_sizes, depth):
        parts = group_parts(label, group_sizes)
        centre = len(parts) > 1 and all(size > 1 for size, _ in parts)
        values[label] = means[label] - centre * math.prod(means[part] for _, part in parts)
    return values


def statistic(hard, soft, threshold):
    def shrunk(means):
        values = np.array(list(means.values()))
        return np.sign(values) * np.maximum(np.abs(values) - threshold, 0)

    norm = np.linalg.norm(shrunk(hard))
    return shrunk(hard) @ shrunk(soft) / norm if norm > 1e-12 else 0.0


def subsample_means(data, subsamples, depth, known=False):
    each = [mean_signs(data[rows], depth, known) for rows in subsamples]
    return {label: np.mean([means[label] for means in each]) for label in each[0]}


def expected_sign(rank, n, size, digits):
    """Over all subsamples that hold the row of this rank (from 0), each ranked afresh."""
    others = itertools.combinations([k for k in range(n) if k != rank], size - 1)
    return np.mean([sign(levels([rank, *rows], len(digits))[0], digits) for rows in others])
