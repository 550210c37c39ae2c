"""Keeps a child to the processor time that nothing else wants."""

import contextlib
import os
import sys
from pathlib import Path


def has_spare_core(busy: int) -> bool:
    """Under a container's quota even an idle child would use up time that the search needs."""
    cores: float = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with contextlib.suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, int(quota) / int(period))
    return cores >= busy + 1


def set_idle(process: int, idle: bool) -> None:
    """Going back is refused to most users, and then changes nothing. On Windows the child is started idle."""
    with contextlib.suppress(OSError):
        if sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, process, 19 if idle else os.getpriority(os.PRIO_PROCESS, 0))
    with contextlib.suppress(OSError):
        if sys.platform == "linux":
            os.sched_setscheduler(process, os.SCHED_IDLE if idle else os.SCHED_OTHER, os.sched_param(0))
