"""The package against the command, and the time that Ctrl-C takes.

Run it where the wheel is installed: python python/benchmark.py target/release/satotate
"""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable

# Python puts the folder of a script first, and the package there has no native part.
sys.path.pop(0)

import satotate

C1 = "y^2 = 2x^8 - 2x^7 + 3x^6 - 2x^5 - 4x^4 + 2x^3 + 2x + 2"
BOUND = 2**18
ROUNDS = 11
INTERRUPTED_BOUND = 2**24
INTERRUPTION_SECONDS = (0.5, 2, 6, 15)


def seconds(work: Callable[[], object]) -> float:
    """The wall time of one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare_with(program: str) -> None:
    """Time both on one thread, in turns."""
    arguments = [program, "lpolys", "--equation", C1, "--bound", str(BOUND), "--threads", "1"]
    ratios = []
    for _ in range(ROUNDS):
        package = seconds(lambda: satotate.Curve(C1).lpolys(BOUND, threads=1))
        command = seconds(lambda: subprocess.run(arguments, capture_output=True, check=True))
        ratios.append(package / command)
    print(f"lpolys at 2^18, package / command: median {statistics.median(ratios):.3f} of {ROUNDS}")


def delay_of_ctrl_c(work: Callable[[], object], after: float) -> float:
    """The time from the signal to the exception."""
    threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.perf_counter()
    try:
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    raise RuntimeError("the work ended before the signal")


def time_interruptions() -> None:
    """Stop a curve and a survey at several moments."""
    with tempfile.TemporaryDirectory() as folder:
        works: dict[str, Callable[[], object]] = {
            "lpolys": lambda: satotate.Curve(C1).lpolys(INTERRUPTED_BOUND),
            "run": lambda: satotate.run([C1], folder, bound=INTERRUPTED_BOUND),
        }
        for name, work in works.items():
            longest = max(delay_of_ctrl_c(work, after) for after in INTERRUPTION_SECONDS)
            print(f"Ctrl-C in {name} at 2^24: at most {longest:.2f} s")


if __name__ == "__main__":
    compare_with(sys.argv[1])
    time_interruptions()
