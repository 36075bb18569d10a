"""Bring a study of release 0.1.0, which has its own copy of the rules, to the installed workflow."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from tstubmodels.cache.atomic import staged
from tstubmodels.cache.written import unused_name, write_files
from tstubmodels.config.shipped import SHIPPED
from tstubmodels.core.errors import InputError

# The start of the SHA-256 of each workflow file as that release wrote it.
_AS_RELEASED = {
    "Snakefile": "736e7a5116685796",
    "workflow/envs/environment.yaml": "660da8333a354fcd",
    "workflow/rules/common.smk": "2ec58c9437bcc5fa",
    "workflow/rules/compare.smk": "5c8cbfce6ac7e797",
    "workflow/rules/report.smk": "4871dda5d66d21a4",
    "workflow/rules/sweep.smk": "0372b4e29a788c97",
    "workflow/scripts/compare.py": "6a4cea004f361428",
    "workflow/scripts/ingest.py": "7827d1793c6e6c12",
    "workflow/scripts/page.py": "469df1baa2db2371",
    "workflow/scripts/pooled_figures.py": "81e4558589d20212",
    "workflow/scripts/series_figures.py": "3feabec06ab967d1",
    "workflow/scripts/summarise.py": "1098fd37bc0ad319",
    "workflow/scripts/sweep.py": "7d68fa3c8d70ebee",
    "workflow/scripts/sweep_figures.py": "4fc53282bde0be04",
    "workflow/scripts/tables.py": "02865235775509a6",
}
_INCLUDE = re.compile(r"""^include:\s*["']workflow/rules/(common|compare|sweep|report)\.smk["'].*\n?""", re.MULTILINE)
_NEW_INCLUDE = "from tstubmodels import WORKFLOW\n\ninclude: WORKFLOW\n"
_PROFILE = "profiles/default/config.yaml"
_FOR_SPEED = ("force-use-threads", "scheduler-subsample")


def _is_as_released(folder: Path, name: str) -> bool:
    contents = (folder / name).read_bytes().replace(b"\r\n", b"\n")
    return hashlib.sha256(contents).hexdigest().startswith(_AS_RELEASED[name])


def _upgrade_snakefile(folder: Path, text: str, first_include: int) -> str:
    snakefile = folder / "Snakefile"
    if _is_as_released(folder, "Snakefile"):
        new, said = (SHIPPED / "Snakefile").read_text(encoding="utf-8"), ""
    else:
        backup = unused_name(folder / "Snakefile.before-upgrade")
        write_files({backup: snakefile})
        new = text[:first_include] + _NEW_INCLUDE + _INCLUDE.sub("", text[first_include:])
        said = f" Your edits are still in it, and {backup.name} is the file as it was."
    with staged(snakefile) as draft:
        draft.write_text(new, encoding="utf-8")
    return f"Snakefile now includes the installed workflow.{said}"


def _upgrade_profile(profile: Path) -> list[str]:
    text = profile.read_text(encoding="utf-8") if profile.is_file() else ""
    lacking = tuple(key for key in _FOR_SPEED if key not in text)
    if not (text and lacking):
        return []
    shipped = (SHIPPED / _PROFILE).read_text(encoding="utf-8").splitlines(keepends=True)
    added = "".join(line for line in shipped if line.startswith(lacking))
    with staged(profile) as draft:
        draft.write_text(text.rstrip("\n") + "\n" + added, encoding="utf-8")
    return [f"The profile now has {' and '.join(lacking)}, for a faster run."]


def upgrade_study(folder: Path) -> list[str]:
    """Config, data and results are not touched. Gives the lines that say what was done."""
    if not (folder / "Snakefile").is_file():
        raise InputError(f"{folder.resolve()}: has no Snakefile. Run this in a study folder, or name one.")
    text = (folder / "Snakefile").read_text(encoding="utf-8")
    include = _INCLUDE.search(text)
    if not include:
        return ["The study needs no upgrade."]

    lines = [_upgrade_snakefile(folder, text, include.start()), *_upgrade_profile(folder / _PROFILE)]
    for name in _AS_RELEASED:
        if name == "Snakefile" or not (folder / name).is_file():
            continue
        if _is_as_released(folder, name):
            (folder / name).unlink()
        else:
            lines.append(f"{name} was not removed, because you edited it. It is no longer run: see docs/studies.md.")
    for emptied in ("workflow/rules", "workflow/scripts", "workflow/envs", "workflow"):
        with suppress(OSError):  # it still holds a file of the user's
            (folder / emptied).rmdir()
    return [*lines, "Run `snakemake --cores 8` to renew the results."]
