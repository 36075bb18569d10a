"""Read config.yaml, and give the file, line and key of each error."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from tstubmodels.config.safe_yaml import Lines, read_yaml
from tstubmodels.config.schema import Config
from tstubmodels.config.simulations import add_sampled_series
from tstubmodels.core.declare.model import SAFE_NAME
from tstubmodels.core.errors import InputError, suggest


def dotted(*keys: str) -> str:
    """The start of an error message for a key whose line is not known."""
    return f"config, {'.'.join(keys)}"


def locate(path: Path, lines: Lines, keys: tuple[str, ...]) -> str:
    """The start of an error message: file, line and key."""
    line = next((lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in lines), 1)
    return f"{path}, line {line}" + (f", {'.'.join(keys)}" if keys else "")


def describe_error(error: Any, where: Callable[[tuple[str, ...]], str]) -> str:
    parts = [str(part) for part in error["loc"] if part != "[key]"]
    keys = tuple(part.partition("\0")[0] for part in parts)
    problem = f"{error['msg']}."
    if error["type"] == "extra_forbidden":
        problem = "unknown key. " + parts[-1].partition("\0")[2]
    elif error["type"] == "missing":
        problem = "missing. Add this key."
    elif error["type"] == "literal_error":
        choices = error["ctx"]["expected"].replace(" or ", ", ").strip("'").split("', '")
        problem = f"unknown value {error['input']!r}. {suggest(str(error['input']), choices)}"
    elif error["type"] == "string_pattern_mismatch":
        wanted = (
            "letters, digits, '.', '_' and '-'" if error["ctx"]["pattern"] == SAFE_NAME else "threads, local or tcp://…"
        )
        problem = f"{error['input']!r} is not allowed. Use {wanted}."
    elif error["type"] == "value_error":
        problem = f"{error['ctx']['error']}."
    elif error["type"] in ("model_type", "dict_type"):
        problem = "must hold keys with values. See docs/config.md."
    return f"{where(keys)}: {problem}"


def read_config(path: Path) -> tuple[Config, Lines, list[str]]:
    config, lines, errors = _valid_part(path)
    errors += add_sampled_series(config, lambda *keys: locate(path, lines, keys))
    config.set_aside_missing_databases()
    return config, lines, errors


def _gather_series(contents: dict[str, Any], path: Path, lines: Lines) -> list[str]:
    """Move each series that is in another section to `series`, so that it causes no further errors."""
    errors = []
    for section in (name for name in Config.model_fields if name != "series"):
        entries = contents.get(section)
        names = [name for name in entries if _is_series(entries[name])] if isinstance(entries, dict) else []
        if names and isinstance(contents.setdefault("series", {}), dict):
            errors.append(
                f"{locate(path, lines, (section, names[0]))}: this is a series, but it is in the section `{section}`. "
                "Keep all series together below the line `series:`, with no other section between them."
            )
            for name in names:
                contents["series"][name] = contents[section].pop(name)
                lines |= {("series", *keys[1:]): line for keys, line in lines.items() if keys[:2] == (section, name)}
    return errors


def _is_series(entry: Any) -> bool:
    return isinstance(entry, dict) and "family" in entry and "file" in entry


def _valid_part(path: Path) -> tuple[Config, Lines, list[str]]:
    """The valid part of a config and the errors of the rest, so that the valid part can be checked too."""
    contents, lines = read_yaml(path)
    errors = _gather_series(contents, path, lines) if isinstance(contents, dict) else []
    try:
        return Config.model_validate(contents), lines, errors
    except ValidationError as invalid:
        details = invalid.errors()
    errors += [describe_error(error, partial(locate, path, lines)) for error in details]
    if not isinstance(contents, dict):
        raise InputError(*errors)
    for error in details:
        section, *inner = (str(part).partition("\0")[0] for part in error["loc"])
        if inner and section in ("series", "steels", "sweeps", "simulations", "reliability"):
            contents.get(section, {}).pop(inner[0], None)
        else:
            contents.pop(section, None)
    return Config.model_validate(contents), lines, errors
