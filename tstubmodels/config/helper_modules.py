"""Let a user's model file import the user's other modules, here and on a cluster's workers.

They run from the text that was read and hashed. Python's own importer would keep an old module after an edit, and
its bytecode cache misses an edit within the same second.
"""

import sys
import threading
from collections.abc import Mapping
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from tstubmodels.cache.imports import Module
from tstubmodels.core.opened import watch

Sources = Mapping[Module, bytes]


class _Importer(MetaPathFinder, Loader):
    serves_helpers = True

    def __init__(self) -> None:
        self.sources: dict[str, tuple[Module, bytes]] = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        helper, _ = self.sources[name]
        spec = ModuleSpec(name, self, origin=str(helper.path))
        spec.has_location = True
        spec.submodule_search_locations = [str(helper.folder)] if helper.is_package else None
        return spec

    def exec_module(self, module: ModuleType) -> None:
        helper, text = self.sources[module.__name__]
        exec(compile(text, helper.path, "exec"), vars(module))


_IMPORTER = _Importer()
_CHANGING = threading.Lock()


def provide(sources: Sources) -> None:
    """Make these modules importable. If one has changed, all are imported anew, since they may import each other."""
    with _CHANGING:
        if sources and _IMPORTER not in sys.meta_path:
            sys.meta_path.insert(0, _IMPORTER)
        new = {helper.name: (helper, text) for helper, text in sources.items()}
        if any(_IMPORTER.sources.get(name, source) != source for name, source in new.items()):
            for name in _IMPORTER.sources:
                sys.modules.pop(name, None)
        for name, (helper, _) in new.items():  # another file of that name may have been imported
            if name not in _IMPORTER.sources and getattr(sys.modules.get(name), "__file__", "") != str(helper.path):
                sys.modules.pop(name, None)
        _IMPORTER.sources |= new
        watch(*new)


def provided() -> Sources:
    return dict(_IMPORTER.sources.values())
