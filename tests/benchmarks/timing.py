"""Ratios of medians over alternating runs, so that both sides meet the same machine load."""

import statistics
import subprocess
import sys
import time

IMPORTS = "import numpy, pandas, scipy.optimize, matplotlib.pyplot"


def python(*words):
    """A job that runs a fresh Python process."""
    return lambda: subprocess.run(
        [sys.executable, *map(str, words)], capture_output=True, check=True
    )


def medians(jobs, rounds):
    """The median seconds of each job, by name. They take turns, after one round of warming up."""
    seconds = {name: [] for name in jobs}
    for _ in range(rounds + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(times[1:]) for name, times in seconds.items()}


def report(times, baseline):
    """Print each time, and its ratio to the baseline's."""
    for name, seconds in times.items():
        print(f"{name:44} {1000 * seconds:10,.1f} ms {seconds / times[baseline]:8.3g}")
