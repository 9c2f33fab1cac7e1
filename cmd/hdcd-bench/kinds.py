"""Prints as JSON the rows that ruptures finds in a .npy file with time in rows, and the seconds that took.

The search is binary segmentation, with its default of every fifth row. It is told the number of changes.
"""
import json
import sys
import time

import numpy as np
import ruptures

path, cost, changes = sys.argv[1], sys.argv[2], int(sys.argv[3])
values = np.load(path)
# The normal cost estimates a whole covariance matrix, which takes more rows than series.
shortest = 2 * values.shape[1] if cost == "normal" else 3
start = time.perf_counter()
rows = ruptures.Binseg(model=cost, min_size=shortest).fit(values).predict(n_bkps=changes)[:-1]
print(json.dumps({"rows": [int(row) for row in rows], "seconds": time.perf_counter() - start}))
