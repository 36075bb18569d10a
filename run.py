"""Install the project into .venv, and run the shipped study or the tests. It needs only Python."""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PYTEST = ["pytest", "-n", "auto", "--dist", "loadfile"]
TASKS = {
    "study": ["snakemake", "--cores", "8"],
    "test": PYTEST,
    "quick": [*PYTEST, "-m", "not slow"],
    "install": [],
}


def run_module(*arguments: str) -> None:
    if code := subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT):
        sys.exit(code)


def install() -> None:
    """Only if the requirements have changed since the last installation."""
    done, sources = ENVIRONMENT / "installed", (ROOT / "requirements.txt", ROOT / "pyproject.toml")
    if done.exists() and all(source.stat().st_mtime <= done.stat().st_mtime for source in sources):
        return
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Python 3.11 or later is needed, but this is {sys.version.split()[0]}.")
    print("Installing into .venv. This takes about a minute.", flush=True)
    if not done.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run_module("pip", "install", "--quiet", "-r", "requirements.txt")
    run_module("pip", "install", "--quiet", "--no-deps", "--editable", ".")
    done.touch()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", nargs="?", default="study", choices=TASKS, help="default: study")
    task = parser.parse_args().task
    try:
        install()
        if TASKS[task]:
            run_module(*TASKS[task])
    except KeyboardInterrupt:
        sys.exit(130)
