"""The models of a study: the installed ones, the user's files, and the variants in the config."""

import hashlib
import sys
import traceback
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import ModuleType

import cloudpickle

from tstubmodels.config.reading import dotted
from tstubmodels.config.schema import Models
from tstubmodels.core import registry
from tstubmodels.core.errors import InputError
from tstubmodels.core.family import family_named
from tstubmodels.core.fields import Field
from tstubmodels.core.model import Model


@cache
def _run(path: Path, source: bytes) -> ModuleType:
    module = ModuleType(f"{registry.USER_MODULE}{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = str(path.resolve())
    sys.modules[module.__name__] = module
    # Compiled from the text, because Python's bytecode cache can miss an edit within the same second.
    exec(compile(source, module.__file__, "exec"), vars(module))
    cloudpickle.register_pickle_by_value(module)  # so that workers need no copy of the file
    return module


def models_of_file(path: Path) -> list[Model]:
    if not path.is_file():
        raise InputError(f"{path}: no such file. Correct models.files in the config.")
    try:
        module = _run(path, path.read_bytes())
    except Exception as error:
        frames = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path.resolve())]
        line = frames[-1] if frames else getattr(error, "lineno", 1)
        raise InputError(f"{path}, line {line}: {type(error).__name__}: {error}") from None
    if not (found := registry.models_in(module)):
        raise InputError(f"{path}: defines no model. Assign a `tstubmodels.Model(...)` to a name in it.")
    return found


def catalogue(config: Models, faults: list[str] | None = None, where: Callable[..., str] = dotted) -> dict[str, Model]:
    """Every model by name. Faults are added to `faults` if it is given, and raised otherwise."""
    models = dict(registry.installed_models())
    found = []
    for file in config.files:
        try:
            registry.add(models, models_of_file(Path(file)))
        except InputError as error:
            found += error.faults
    bases = dict(models)
    for name, variant in config.variants.items():
        try:
            registry.add(
                models, [registry.variant_of(registry.find(variant.model, bases), name, variant.options, models)]
            )
        except InputError as error:
            found += [f"{where('models', 'variants', name)}: {fault}" for fault in error.faults]
    if faults is not None:
        faults += found
    elif found:
        raise InputError(*found)
    return models


def compared(models: dict[str, Model], config: Models, family: str) -> list[Model]:
    """The models that a series of this family is compared with."""
    return [m for m in models.values() if m.family == family and m.predicts_resistance and m.name not in config.skip]


def fields_of(family: str, models: Iterable[Model] = ()) -> dict[str, Field]:
    own = {field.name: field for model in models if model.family == family for field in model.fields}
    return family_named(family).all_fields | own
