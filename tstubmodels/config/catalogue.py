"""The models of a study: the installed ones, the user's files, and the variants in the config."""

import hashlib
import sys
import traceback
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType

import cloudpickle

from tstubmodels.config.reading import dotted
from tstubmodels.config.schema import Fitting, Models, Variant
from tstubmodels.core import registry
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.family import family_named
from tstubmodels.core.fields import Field
from tstubmodels.core.model import Fit, Model

Fitter = Callable[[Model, Fitting], Model]  # gives the variant with its options fitted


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


def _awaiting_its_fit(model: Model, fitting: Fitting) -> Model:
    for option, (low, high) in fitting.options.items():
        if isinstance(model.option(option), bool | str | Model):
            raise InputError(f"option {option} is not a number, so it cannot be fitted. Remove it.")
        if low >= high:
            raise InputError(f"the range of {option} must rise. Swap its ends.")
    for quantity in set(fitting.quantities) - set(model.quantities):
        raise InputError(f"{model.base} does not predict '{quantity}'. {suggest(quantity, model.quantities)}")
    summary = f"{model.summary.removesuffix('.')}, with {', '.join(fitting.options)} fitted to the tests."
    return replace(model, summary=summary, fit=Fit(fitting.options, is_pending=True))


def catalogue(
    config: Models, faults: list[str] | None = None, where: Callable[..., str] = dotted, fitter: Fitter | None = None
) -> dict[str, Model]:
    """Every model by name. Faults are added to `faults` if it is given, and raised otherwise.

    Without a `fitter`, a variant that is to be fitted can be described, but not run.
    """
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
            model = registry.variant_of(registry.find(variant.model, bases), name, variant.options, models)
            if variant.fit:
                pending = _awaiting_its_fit(model, variant.fit)
                model = replace(fitter(model, variant.fit), summary=pending.summary) if fitter else pending
            registry.add(models, [model])
        except InputError as error:
            found += [f"{where('models', 'variants', name)}: {fault}" for fault in error.faults]
    if faults is not None:
        faults += found
    elif found:
        raise InputError(*found)
    return models


def variants_behind(config: Models, names: Iterable[str]) -> dict[str, Variant]:
    """The variants among these models, and those that are options of theirs."""
    wanted = set(names)
    for name, variant in reversed(config.variants.items()):  # an option names an earlier one
        if name in wanted:
            wanted |= {value for value in variant.options.values() if isinstance(value, str)}
    return {name: variant for name, variant in config.variants.items() if name in wanted}


def compared(models: dict[str, Model], config: Models, family: str) -> list[Model]:
    """The models that a series of this family is compared with."""
    return [m for m in models.values() if m.family == family and m.predicts_resistance and m.name not in config.skip]


def fields_of(family: str, models: Iterable[Model] = ()) -> dict[str, Field]:
    own = {field.name: field for model in models if model.family == family for field in model.fields}
    return family_named(family).all_fields | own
