"""What a run records about the machine and the process that it ran in."""

import os
import platform
import re
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import linebalance

_PACKAGES = ("numpy", "numba", "pyomo", "highspy", "pulp", "didppy", "ortools")


@cache
def versions() -> str:
    found = [f"linebalance {linebalance.__version__}", f"python {platform.python_version()}"]
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found.append(f"{package} {metadata.version(package)}")
    return "; ".join(found)


@cache
def hardware() -> str:
    processor = _field("/proc/cpuinfo", "model name") or platform.processor()
    parts = [processor, f"{os.cpu_count()} cores"]
    with suppress(AttributeError, ValueError, OSError):
        parts.append(f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GB")
    return "; ".join(filter(None, [*parts, f"{platform.system()} {platform.machine()}"]))


def reset_peak_memory() -> bool:
    """Start a new peak for this process and its children. Only Linux can."""
    try:
        for process in _family():
            Path(f"/proc/{process}/clear_refs").write_text("5")
    except OSError:
        return False
    return True


def peak_memory() -> float | None:
    """The summed peaks, in MB, of this process and of the children that it has now."""
    peaks = [_field(f"/proc/{process}/status", "VmHWM") for process in _family()]
    return round(sum(int(peak.split()[0]) for peak in peaks if peak) / 1024, 1) or None


def _family() -> list[str]:
    processes = ["self"]
    with suppress(OSError):
        processes += Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    return processes


def _field(path: str, name: str) -> str:
    try:
        match = re.search(rf"^{name}\s*:\s*(.*)$", Path(path).read_text(), re.MULTILINE)
    except OSError:
        return ""
    return match[1].strip() if match else ""
