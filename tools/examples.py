"""Run the examples of the tutorial and the gallery: `python -m tools.examples` redraws their images in docs/images."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from PIL import Image

from tstubmodels.study.folder import create_study

DOCS = Path(__file__).parent.parent / "docs"
MAX_IMAGE_BYTES = 60_000
_PIXELS_PER_MM = 6
_TUTORIAL_IMAGES = {
    "images/tutorial-reduction.png": "results/figures/series/my-lab/reduction-1.png",
    "images/tutorial-figure.png": "results/figures/custom/for-my-paper.png",
}
_SHIPPED_IMAGES = {
    "images/simulation.png": "series/salerno/simulation-1.png",
    "images/simulated-web.png": "series/alberta/simulation-A1.png",
    "images/simulated-joint.png": "series/joints/simulation-one-sided-1.png",
    "images/simulated-trends.png": "custom/plastic-resistance-trends.png",
    "images/fitted-tstub.png": "custom/fitted-to-simulations.png",
}


def _run(command: str, folder: Path) -> str:
    """Run `tstub` or `snakemake` from this Python's environment, and return what it printed."""
    program, *arguments = shlex.split(command, comments=True)
    paths = os.pathsep.join(filter(None, [str(DOCS.parent), os.environ.get("PYTHONPATH")]))
    done = subprocess.run(
        [Path(sys.executable).with_name(program), *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": paths},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        raise RuntimeError(f"`{command}` failed:\n{done.stdout}")
    return done.stdout


def follow_tutorial(folder: Path) -> tuple[Path, dict[str, str]]:
    """Do what the tutorial says, from top to bottom. Returns the study folder and the output of each command.

    An `sh` block is run. A block with the title `PATH` is saved there, and one titled `add to PATH` is appended.
    """
    printed = {}
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    for language, title, text in re.findall(r'```(\w+)(?: title="(.*?)")?\n(.*?)```', page, re.DOTALL):
        if title:
            path = folder / title.removeprefix("add to ")
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a" if title.startswith("add to ") else "w", encoding="utf-8") as file:
                file.write(text)
        elif language == "sh":
            for command in text.splitlines():
                if command.startswith("cd "):
                    folder /= command.removeprefix("cd ")
                else:
                    printed[command] = _run(command, folder)
    return folder, printed


class GalleryEntry(NamedTuple):
    image: str  # below docs/
    result: str  # the PDF in the study folder, which the first line of the config names
    config: dict[str, Any]


def gallery_entries() -> list[GalleryEntry]:
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    found = re.findall(r"\]\((images/\S+)\)\n\n```yaml\n# (results/\S+)\n(.*?)```", page, re.DOTALL)
    return [GalleryEntry(image, result, yaml.safe_load(config)) for image, result, config in found]


def _merged(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    shared = {key: _merged(first[key], second[key]) for key in second if isinstance(first.get(key), dict)}
    return first | second | shared


def create_gallery_study(folder: Path) -> None:
    """A study with the shipped series, and with only the figures and sweeps of the gallery."""
    create_study(folder)
    config = yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8"))
    del config["figures"], config["sweeps"], config["simulations"]
    for entry in gallery_entries():
        config = _merged(config, entry.config)
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False, allow_unicode=True), encoding="utf-8")


def _save_small(source: Path, target: Path) -> None:
    """All images get the same scale, and as many colours as fit into the size limit."""
    with Image.open(source) as image:
        scale = _PIXELS_PER_MM * 25.4 / image.info["dpi"][0]
        size = (round(image.width * scale), round(image.height * scale))
        small = image.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    for colours in (256, 128, 64, 32):
        small.quantize(colours, Image.Quantize.MAXCOVERAGE).save(target, optimize=True)
        if target.stat().st_size < MAX_IMAGE_BYTES:
            return
    raise RuntimeError(f"{target} is larger than {MAX_IMAGE_BYTES} bytes. Make the figure smaller.")


def draw_images(folder: Path) -> None:
    study, _ = follow_tutorial(folder)
    for image, result in _TUTORIAL_IMAGES.items():
        if not (study / result).exists():  # a requested figure is removed when the config changes
            _run(f"snakemake --cores 8 {Path(result).with_suffix('.pdf')}", study)
        _save_small(study / result, DOCS / image)

    study = folder / "gallery"
    create_gallery_study(study)
    _run("snakemake --cores 8", study)
    for entry in gallery_entries():
        _save_small((study / entry.result).with_suffix(".png"), DOCS / entry.image)

    create_study(folder / "shipped")
    _run("snakemake --cores 8", folder / "shipped")
    for image, result in _SHIPPED_IMAGES.items():
        _save_small(folder / "shipped/results/figures" / result, DOCS / image)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        draw_images(Path(temporary))
