"""`tstub fetch`: download a database that is not ours to ship."""

import shutil
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

import pooch

from tstubmodels.config.sections.series import SRCONED_CURVES
from tstubmodels.core.errors import InputError

REPOSITORY = "https://github.com/amaelkady/SRConED"
WORKBOOK_COMMIT = "e3f91883bc956b32d19f54eca0a60d7b1682e00f"
WORKBOOK_SHA256 = "888d19a1483b06f3e4cb0847e266194405a88201ec9b39e45e34e449b9438c5e"
CURVES_COMMIT = "b434589c9cf42893f2c972ba440de266fb0f2dec"  # the hash of its archive is not known
WORKBOOK = "Database_FEP.xlsx"
CREDIT = (
    "SRConED is under the GPL-3.0. Cite Mak & Elkady (2021), Experimental database on flush-end plate connections, "
    "J. Struct. Eng. 147(7)."
)
_BY_HAND = "Try again, or download it by hand (docs/srconed.md)."


def _download(url: str, sha256: str | None, target: Path) -> Path:
    pooch.get_logger().setLevel("ERROR")
    try:
        return Path(pooch.retrieve(url, sha256, target.name, target.parent, progressbar=True))
    except OSError as error:
        raise InputError(f"{url}: cannot be downloaded ({error}). {_BY_HAND}") from None
    except ValueError:
        raise InputError(f"{url}: its SHA-256 is not the pinned one, so nothing was saved. {_BY_HAND}") from None


def _unpack(url: str, file: Path, folder: Path) -> None:
    """Only the curves and the licence are taken."""
    try:
        archive = zipfile.ZipFile(file)
        for member in archive.infolist():
            top, *inner = PurePosixPath(member.filename.replace("\\", "/")).parts
            if not top.endswith(CURVES_COMMIT) or ".." in inner or any(":" in part for part in inner):
                raise InputError(f"{url}: is not the archive of commit {CURVES_COMMIT[:7]}. {_BY_HAND}")
            if inner == ["LICENSE"] or (inner[:2] == ["Database FEP", SRCONED_CURVES] and not member.is_dir()):
                target = folder.joinpath(*(inner[1:] or inner))
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(archive.read(member))
    except zipfile.BadZipFile as error:
        raise InputError(f"{url}: is not a valid archive ({error}). {_BY_HAND}") from None
    if not (folder / SRCONED_CURVES).is_dir():
        raise InputError(f"{url}: holds no curves. {_BY_HAND}")


def fetch_srconed(folder: Path, repository: str) -> str:
    """The folder appears complete or not at all. An existing folder is checked, and never replaced."""
    if folder.exists() and any(folder.iterdir()):
        workbook = folder / WORKBOOK
        is_pinned = workbook.is_file() and pooch.file_hash(str(workbook)) == WORKBOOK_SHA256
        if not (is_pinned and (folder / SRCONED_CURVES).is_dir()):
            raise InputError(f"{folder}: lacks the pinned {WORKBOOK} or {SRCONED_CURVES}. Move the folder away.")
        return f"{folder} has the database already. {CREDIT}"

    repository = repository.rstrip("/")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        whole, url = Path(scratch) / "whole", f"{repository}/archive/{CURVES_COMMIT}.zip"
        _download(f"{repository}/raw/{WORKBOOK_COMMIT}/Database%20FEP/{WORKBOOK}", WORKBOOK_SHA256, whole / WORKBOOK)
        _unpack(url, _download(url, None, Path(scratch) / "curves.zip"), whole)
        (whole / "CITATION.txt").write_text(CREDIT + "\n", encoding="utf-8")
        (whole / ".gitignore").write_text("*\n", encoding="utf-8")
        if folder.exists():
            folder.rmdir()
        shutil.move(whole, folder)
    return f"The database is in {folder}. {CREDIT}"
