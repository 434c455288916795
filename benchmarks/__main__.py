"""Run the named benchmarks, or all of them: python -m benchmarks [NAME ...]"""

import platform
import subprocess
import sys

import psutil

from birat.runner.execute import software_versions

NAMES = ("commands", "engines", "sage", "scaling", "patterns", "catalogue")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(NAMES):
        raise SystemExit(f"unknown benchmark {min(unknown)}: choose from {', '.join(NAMES)}")
    print(f"{platform.machine()}, {psutil.cpu_count()} cores, {software_versions()}\n")
    for name in sys.argv[1:] or NAMES:
        print(f"## {name}\n", flush=True)
        # A child inherits its parent's peak memory, so no benchmark may run in this process.
        script = f"from benchmarks.{name} import main; main()"
        if code := subprocess.run([sys.executable, "-c", script]).returncode:
            raise SystemExit(code)
