"""Run a command, and write what it took to a file: `python benchmarks/launch.py FILE COMMAND...`.

A process starts with the peak memory of the one that made it, so a small one must stand between.
"""

import os
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    start = time.perf_counter()
    _, status, used = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
    seconds, megabytes = time.perf_counter() - start, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    Path(sys.argv[1]).write_text(f"{seconds} {used.ru_utime + used.ru_stime} {megabytes}")
    sys.exit(os.waitstatus_to_exitcode(status))
