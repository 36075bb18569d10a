"""The library and the study of release 0.1.0, from the git history. They run in this environment."""

import io
import os
import subprocess
import sys
import tarfile
import time
from pathlib import Path

RELEASE = "dffd231"
ROOT = Path(__file__).parent.parent


def checkout(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def python(library: Path, folder: Path, *arguments: str) -> tuple[float, str]:
    """The seconds that it takes with this copy of the library, and what it prints."""
    command, environment = [sys.executable, *arguments], os.environ | {"PYTHONPATH": str(library)}
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout
