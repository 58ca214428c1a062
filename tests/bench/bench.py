"""Usage: bench.py [ROW...], where a row is a function in ratios.py, or `scaling`."""

import sys

import ratios
import scaling
from threadpoolctl import threadpool_info

everything = [row.__name__ for row in ratios.ROWS] + ["scaling"]
wanted = sys.argv[1:] or everything
if set(wanted) - set(everything):
    sys.exit(f"The rows are: {' '.join(everything)}")
for pool in threadpool_info():
    if pool["internal_api"] == "openblas":
        print(f"OpenBLAS {pool['version']}, {pool['architecture']} kernels, {pool['num_threads']} thread")
reached = ratios.run(wanted)
if "scaling" in wanted:
    scaling.run()
sys.exit(0 if reached else "A row falls short of its mark.")
