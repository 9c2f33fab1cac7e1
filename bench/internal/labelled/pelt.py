"""Prints as JSON what ruptures' PELT finds in a .npy file with time in rows.

The cost is squared error, on series of unit variance, and the penalty is Schwarz's.
"""
import json
import math
import sys

import numpy as np
import ruptures
from numpy.typing import NDArray


def standardised(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """A gap repeats the last value. A constant or empty series becomes 0."""
    rows = np.arange(len(values))[:, None]
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, rows), axis=0)
    filled = np.ma.masked_invalid(np.take_along_axis(values, latest, axis=0))
    return np.ma.filled((filled - filled.mean(axis=0)) / filled.std(axis=0), 0.0)


def reports(values: NDArray[np.float64]) -> list[dict[str, int]]:
    n, moving = len(values), int(values.any(axis=0).sum())
    # With a linear kernel this is PELT on squared error, in C.
    search = ruptures.KernelCPD(kernel="linear", min_size=2).fit(values)
    edges = [0, *search.predict(pen=(moving + 1) * math.log(n))]
    means = np.array([values[start:end].mean(axis=0) for start, end in zip(edges, edges[1:])])
    shifts = np.abs(np.diff(means, axis=0))
    return [{"index": int(index), "blamed": int(shift.argmax())} for index, shift in zip(edges[1:], shifts)]


data = np.load(sys.argv[1]).astype(np.float64)
print(json.dumps(reports(standardised(data.reshape(len(data), -1)))))
