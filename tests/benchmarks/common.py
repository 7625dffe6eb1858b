"""Timing and reporting for the benchmarks. Each target is a ratio within one run, or a stated limit."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from statistics import median


@dataclass
class Figure:
    what: str
    measured: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        too_low = self.at_least is not None and self.measured < self.at_least
        return not too_low and not (self.at_most is not None and self.measured > self.at_most)

    @property
    def target(self):
        if self.at_least is not None:
            return f"≥ {self.at_least:g} {self.unit}"
        return "" if self.at_most is None else f"≤ {self.at_most:g} {self.unit}"


def best_time(function, repeat=5):
    """The least wall time of several calls, in seconds."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def process_cost(*arguments, repeat=3):
    """Least wall seconds and peak MB of `python ARGUMENTS` as a whole process."""
    runs = []
    for _ in range(repeat):
        # A small go-between, since a child's peak memory starts at its parent's.
        peak = subprocess.run(
            [sys.executable, __file__, *map(str, arguments)], capture_output=True, text=True, check=True
        )
        runs.append(tuple(map(float, peak.stdout.split())))
    return min(seconds for seconds, _ in runs), max(megabytes for _, megabytes in runs)


def in_turns(baseline, command, turns=7):
    """Median seconds of each, and the command's peak MB. A slow spell of the machine hits both."""
    runs = [(process_cost(*baseline, repeat=1)[0], *process_cost(*command, repeat=1)) for _ in range(turns)]
    baselines, seconds, megabytes = zip(*runs, strict=True)
    return median(baselines), median(seconds), max(megabytes)


if __name__ == "__main__":
    began = time.perf_counter()
    child = subprocess.Popen([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    print(time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 1024))
    sys.exit(os.waitstatus_to_exitcode(status))
