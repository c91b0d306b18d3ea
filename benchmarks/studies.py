"""The two studies of the service vessel, and what a variant costs."""

import time

import pds
from benchmarks.bench import Bench, example
from benchmarks.measure import command, report

SHIP = example("wfsv")
STUDIES = {"udeck": "1.6:6.6:0.5", "gm": "0.05:2:0.195"}


def measure(bench: Bench) -> None:
    seconds = [
        command("sweep", SHIP, f"--vary={key}={values}", repeats=bench.repeats).seconds
        for key, values in STUDIES.items()
    ]
    report("U-deck sweep ({:.1f} s) and GM sweep ({:.1f} s), 11 rows each".format(*seconds), sum(seconds), "s", 15)
    pds.attained_index(pds.load_ship(SHIP))
    for key, values in STUDIES.items():
        start = time.process_time()
        rows = pds.sweep(SHIP, {key: values}, jobs=1).rows
        print(f"  one variant of {key}, processor time on one core: {(time.process_time() - start) / len(rows):.2f} s")
