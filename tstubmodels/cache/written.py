"""Tell the files that this program wrote from the user's own, so that only the former are replaced or removed."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from tstubmodels.cache.atomic import staged
from tstubmodels.cache.digests import Hashes, file_hashes
from tstubmodels.core.errors import InputError

LIST = ".tstub-written"
_SNAKEMAKES_MARK = ".snakemake_timestamp"
Contents = Mapping[Path, bytes | Path]  # each file to write → its bytes, or the file to copy


def files_below(*places: Path) -> Iterator[Path]:
    """A link counts as a file. Drafts, and the mark that Snakemake puts in a folder, are nobody's work."""
    for place in places:
        if place.name.startswith(".partial-") or place.name == _SNAKEMAKES_MARK:
            continue
        if place.is_symlink() or place.is_file():
            yield place
        else:
            with suppress(OSError):  # it is missing, or a job is replacing it
                yield from files_below(*sorted(place.iterdir()))


def _remove_empty_folders(folder: Path) -> None:
    for below, folders, files in os.walk(folder, topdown=False):
        with suppress(OSError):
            if files == [_SNAKEMAKES_MARK] and not any(Path(below, name).exists() for name in folders):
                Path(below, _SNAKEMAKES_MARK).unlink()
            Path(below).rmdir()


def _bytes(contents: bytes | Path) -> bytes:
    return contents.read_bytes() if isinstance(contents, Path) else contents


def write_files(contents: Contents) -> None:
    for file, new in contents.items():
        with staged(file) as draft:
            draft.write_bytes(_bytes(new))


def unused_name(path: Path) -> Path:
    """The path itself, or else NAME-2, NAME-3 and so on."""
    numbered = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in numbered if not os.path.lexists(name))


class Written:
    """A hidden list in a folder has the hash and the name of each file that the program wrote below that folder."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._list = folder, folder / LIST
        self._hashes: Hashes = {}

    def _hash(self, file: Path) -> str:
        self._hashes |= file_hashes([file], self._hashes)
        return self._hashes[file.as_posix()][0]

    def _name(self, file: Path) -> str:
        return file.relative_to(self.folder).as_posix()

    def _noted(self) -> dict[str, set[str]]:
        noted: dict[str, set[str]] = {}
        text = self._list.read_text(encoding="utf-8", errors="replace") if self._list.is_file() else ""
        for contents, _, name in (line.partition("  ") for line in text.splitlines()):
            noted.setdefault(name, set()).add(contents)
        return noted

    def _lines(self, files: Iterable[Path]) -> bytes:
        """Sorted, so that two runs of a study leave the same bytes."""
        return "".join(f"{self._hash(file)}  {self._name(file)}\n" for file in sorted(files)).encode()

    def note(self, files: Iterable[Path]) -> None:
        """Several jobs can do this at one time, because it only adds lines."""
        if lines := self._lines(files):
            with self._list.open("ab", buffering=0) as file:
                file.write(lines)

    def own(self, files: Iterable[Path], copies_in: Path | None = None) -> set[Path]:
        """Those of the files that are as the program wrote them. With `copies_in`, their copies there are tested."""
        noted, folder = self._noted(), copies_in or self.folder
        named = ((file, self._name(file)) for file in files)
        return {file for file, name in named if name in noted and self._hash(folder / name) in noted[name]}

    def shorten(self) -> None:
        """Drop the lines of files that are gone or changed."""
        if self._list.is_file():
            write_files({self._list: self._lines(self.own(self.folder / name for name in self._noted()))})

    def remove(self, *places: Path) -> list[Path]:
        """Remove the program's own files, and the folders that are then empty. Returns these files."""
        own = sorted(self.own(files_below(*places)))
        for file in own:
            file.unlink()
        for folder in (place for place in places if place.is_dir() and own):
            _remove_empty_folders(folder)
        return own

    def refuse_to_replace(self, files: Iterable[Path]) -> None:
        existing = [file for file in files if os.path.lexists(file)]
        if others := sorted(set(existing) - self.own(existing)):
            more = f" The same holds for {len(others) - 1} more." if others[1:] else ""
            raise InputError(
                f"{others[0]}: this program did not write this file, so it will not replace it.{more} "
                "Choose another folder."
            )

    def refuse_to_change(self, contents: Contents) -> None:
        same = {file for file, new in contents.items() if file.is_file() and file.read_bytes() == _bytes(new)}
        self.refuse_to_replace(file for file in contents if file.exists() and file not in same)

    def write(self, contents: Contents) -> None:
        """Write all files, or none if a file of the user's is in the way."""
        self.refuse_to_change(contents)
        write_files(contents)
        self.note(contents)
        self.shorten()
