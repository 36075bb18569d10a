"""Read YAML as plain text, lists and mappings, within limits.

Every scalar stays text, so that `007`, `8.8` and `no` arrive as typed; the config's models convert them.
"""

from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from tstubmodels.core.errors import InputError

MOST_BYTES = 1_000_000
MOST_DEPTH = 20
MOST_VALUES = 200_000  # after aliases are expanded

# These sections may be repeated, so that a figure from the results page can be pasted at the end of any config.
_REPEATABLE = (("figures",), ("figures", "custom"))

Lines = dict[tuple[str, ...], int]
_Entry = tuple[yaml.Node, yaml.Node]  # a key and its value


def _refuse_deep_nesting(text: str, path: Path) -> None:
    depth = 0
    for event in yaml.parse(text, Loader=yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MOST_DEPTH:
            line = event.start_mark.line + 1
            raise InputError(f"{path}, line {line}: nested deeper than the limit of {MOST_DEPTH} levels. Flatten it.")


def _is_empty(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not node.style and node.value in ("", "~", "null")


def _is_cut_at_a_comma(value: yaml.Node, following: _Entry) -> bool:
    """YAML reads {k: 1,5} as k = 1 and an empty key 5, which would be left out without a word."""
    key, its_value = following
    if not (isinstance(value, yaml.ScalarNode) and isinstance(key, yaml.ScalarNode) and _is_empty(its_value)):
        return False
    is_adjacent = key.start_mark.index == value.end_mark.index + 1
    return is_adjacent and value.value[-1:].isdigit() and key.value[:1].isdigit()


def _with_repeats_joined(entries: list[_Entry], keys: tuple[str, ...]) -> list[_Entry]:
    """The entries of the mapping at `keys`, in which each repeatable section appears once, with all its contents."""
    for name in (section[-1] for section in _REPEATABLE if section[:-1] == keys):
        repeats = [(key, value) for key, value in entries if key.value == name]
        parts = [value for _, value in repeats if not _is_empty(value)]
        if len(repeats) > 1 and all(isinstance(part, yaml.MappingNode) for part in parts):
            whole = yaml.MappingNode("", [entry for part in parts for entry in part.value])
            entries = [entry for entry in entries if entry not in repeats] + [(repeats[0][0], whole)]
    return entries


def read_yaml(path: Path) -> tuple[Any, Lines]:
    """The contents, and the line of each key. A key without a value is left out."""
    lines: Lines = {}
    errors = []
    count = 0

    def build(node: yaml.Node, keys: tuple[str, ...]) -> Any:
        nonlocal count
        count += 1
        if count > MOST_VALUES or len(keys) > MOST_DEPTH:
            raise InputError(
                f"{path}: its aliases expand past {MOST_VALUES} values or {MOST_DEPTH} levels. Remove some."
            )
        if isinstance(node, yaml.ScalarNode):
            return None if _is_empty(node) else node.value
        if isinstance(node, yaml.SequenceNode):
            return [build(item, (*keys, str(i))) for i, item in enumerate(node.value)]
        for (_, value), following in pairwise(node.value):
            if _is_cut_at_a_comma(value, following):
                place = f"{path}, line {value.start_mark.line + 1}"
                errors.append(
                    f"{place}: the comma cuts '{value.value},{following[0].value}' in two. Write a decimal point."
                )
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in _with_repeats_joined(node.value, keys):
            name, line = str(key.value), key.start_mark.line + 1
            if name == "<<" and isinstance(value, yaml.MappingNode):
                merged |= build(value, (*keys, name))
                continue
            if name in own:
                errors.append(f"{path}, line {line}: '{name}' appears twice. Remove or rename one.")
            lines[(*keys, name)] = line
            own[name] = build(value, (*keys, name))
        return {name: value for name, value in (merged | own).items() if value is not None}

    try:
        if path.stat().st_size > MOST_BYTES:
            raise InputError(f"{path}: larger than the limit of {MOST_BYTES:,} bytes. Keep data in series files.")
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        _refuse_deep_nesting(text, path)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Work in a study folder; `tstub init DIR` makes one.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: not UTF-8 text. Save it as UTF-8.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or "unreadable character"
        raise InputError(
            f"{path}{where}: {problem}. Check the indentation, and quote text that has colons or brackets."
        ) from None
    contents = {} if root is None else build(root, ())
    if errors:
        raise InputError(*errors)
    return contents or {}, lines
