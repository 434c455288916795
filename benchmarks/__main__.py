"""Run the named benchmarks, or all of them: python -m benchmarks [NAME ...]"""

import platform
import sys
from importlib import import_module

import psutil

from birat.runner.execute import software_versions

NAMES = ("commands", "engines", "sage", "scaling", "patterns", "catalogue")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        raise SystemExit(f"unknown benchmark {min(unknown)}: choose from {', '.join(NAMES)}")
    print(f"{platform.machine()}, {psutil.cpu_count()} cores, {software_versions()}\n")
    for name in sys.argv[1:] or NAMES:
        print(f"## {name}\n", flush=True)
        import_module(f"benchmarks.{name}").main()
