"""The models of a study: the installed ones, the user's files, and the formulas and variants in the config."""

import hashlib
import os
import sys
import traceback
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType

import cloudpickle

from tstubmodels.cache.digests import code_hashes, digest
from tstubmodels.cache.imports import Module, with_imports
from tstubmodels.config import helper_modules
from tstubmodels.config.config_reader import dotted
from tstubmodels.config.formulas import Reading, formula_model
from tstubmodels.config.sections.models import Fitting, Models, Variant
from tstubmodels.config.sections.series import SIMULATED_BY_THE_USER
from tstubmodels.core.declare import registry
from tstubmodels.core.declare.family import family_named, family_names
from tstubmodels.core.declare.fields import Field, Output
from tstubmodels.core.declare.model import Fit, Model
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.opened import watch
from tstubmodels.fe.laboratory import laboratories, not_callable

Fitter = Callable[[Model, Fitting], Model]  # gives the variant with its options fitted
_MODEL_FILE = "__main__"  # it runs as a script does, and belongs to no package


def _modules_behind(path: Path) -> list[Module]:
    """A user's model file, and all that it imports."""
    return with_imports(Module(_MODEL_FILE, path.resolve()), beside=path.resolve().parent)


def helpers_of(path: Path) -> list[Module]:
    """The user's own modules that a model file imports."""
    return [module for module in _modules_behind(path) if not module.is_installed and module.name != _MODEL_FILE]


@cache
def _run(path: Path, source: bytes, imported: str) -> ModuleType:
    """`imported` is the digest of all that the file imports."""
    module = ModuleType(registry.USER_MODULE + digest(hashlib.sha256(source).hexdigest(), imported))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    watch(module.__name__)
    # Compiled from the text, because Python's bytecode cache can miss an edit within the same second.
    exec(compile(source, path, "exec"), vars(module))
    cloudpickle.register_pickle_by_value(module)  # so that workers need no copy of the file
    return module


def _where_it_failed(path: Path, helpers: list[Module], error: Exception) -> str:
    """The last line of the user's own code that was reached."""
    names = {str(helper.path): os.path.relpath(helper.path) for helper in helpers} | {str(path.resolve()): str(path)}
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((str(error.filename), error.lineno))
    return next((f"{names[file]}, line {line}" for file, line in reversed(places) if file in names), str(path))


def models_of_file(path: Path) -> list[Model]:
    if not path.is_file():
        raise InputError(f"{path}: no such file. Correct models.files in the config.")
    sources = {helper: helper.text() for helper in helpers_of(path)}
    helper_modules.provide(sources)
    hashes = {helper.name: hashlib.sha256(text).hexdigest() for helper, text in sources.items()}
    installed = code_hashes(module for module in _modules_behind(path) if module.is_installed)
    try:
        module = _run(path.resolve(), path.read_bytes(), digest(hashes, installed))
    except Exception as error:
        raise InputError(f"{_where_it_failed(path, list(sources), error)}: {type(error).__name__}: {error}") from None
    if not (found := registry.models_in(module)):
        raise InputError(f"{path}: defines no model. Assign a `tstubmodels.Model(...)` to a name in it.")
    return found


def _helpers_of_one_name(files: list[str]) -> list[str]:
    first: dict[str, Path] = {}
    helpers = (helper for file in map(Path, files) if file.is_file() for helper in helpers_of(file))
    return [
        f"{helper.path}: another model file imports {first[helper.name]} under the same name. Rename one."
        for helper in helpers
        if first.setdefault(helper.name, helper.path) != helper.path
    ]


def _awaiting_its_fit(model: Model, fitting: Fitting) -> Model:
    for option, (low, high) in fitting.options.items():
        if isinstance(model.option(option), bool | str | Model):
            raise InputError(f"option {option} is not a number, so it cannot be fitted. Remove it.")
        if low >= high:
            raise InputError(f"the range of {option} must go from low to high. Swap its ends.")
    for quantity in set(fitting.quantities) - set(model.quantities):
        raise InputError(f"{model.base} does not predict '{quantity}'. {suggest(quantity, model.quantities)}")
    summary = f"{model.summary.removesuffix('.')}, with {', '.join(fitting.options)} fitted to the tests."
    return replace(model, summary=summary, fit=Fit(fitting.options, {}, True, model.fit.to_quote if model.fit else {}))


@cache
def _of_simulations(name: str, family: str, source: str) -> Model:
    """A series with `validates` is compared with its tests under this declaration."""
    declared = family_named(family)
    outputs = tuple(Output(quantity.name, quantity.kind, quantity.words) for quantity in declared.quantities)
    modes = {mechanism: mechanism for mechanism in declared.mechanisms}
    title, summary = SIMULATED_BY_THE_USER, "Your own simulations."
    return Model(
        name, family, "ultimate", source, not_callable, summary, modes, outputs, title=title, is_simulation=True
    )


def catalogue(
    config: Models, errors: list[str] | None = None, where: Callable[..., str] = dotted, fitter: Fitter | None = None
) -> dict[str, Model]:
    """Every model by name. Errors are added to `errors` if that is given, and raised otherwise.

    Without a `fitter`, a variant with `fit` can be described, but not run.
    """
    models = dict(registry.installed_models())
    found = _helpers_of_one_name(config.files)
    for file in config.files:
        try:
            registry.add(models, models_of_file(Path(file)))
        except InputError as error:
            found += error.messages
    for name, entry in config.formulas.items():
        read = Reading(entry)
        found += [f"{where('models', 'formulas', name, *error.keys)}: {error.text}" for error in read.errors]
        try:
            registry.add(models, [] if read.errors else [formula_model(name, read)])
        except InputError as error:
            found += [f"{where('models', 'formulas', name)}: {message}" for message in error.messages]
    bases, has_every_model = dict(models), not found
    for name, variant in config.variants.items():
        named = [variant.model, *(value for value in variant.options.values() if isinstance(value, str))]
        if found and any(n not in models and (n in config.variants or not has_every_model) for n in named):
            continue  # it depends on a file, a formula or a variant whose error is already reported
        try:
            model = registry.variant_of(registry.find(variant.model, bases), name, variant.options, models)
            if variant.fit:
                pending = _awaiting_its_fit(model, variant.fit)
                model = replace(fitter(model, variant.fit), summary=pending.summary) if fitter else pending
            registry.add(models, [model])
        except InputError as error:
            found += [f"{where('models', 'variants', name)}: {message}" for message in error.messages]
    for laboratory in laboratories().values():
        models.setdefault(laboratory.declaration.name, laboratory.declaration)
    for name, series in config.validating.items():
        if series.family in family_names():
            models.setdefault(name, _of_simulations(name, series.family, series.source))
    if errors is not None:
        errors += found
    elif found:
        raise InputError(*found)
    return models


def variants_behind(config: Models, names: Iterable[str]) -> dict[str, Variant]:
    """The variants among these models, and those that are options of theirs."""
    wanted = set(names)
    for name, variant in reversed(config.variants.items()):  # an option can only name an earlier variant
        if name in wanted:
            wanted |= {value for value in variant.options.values() if isinstance(value, str)}
    return {name: variant for name, variant in config.variants.items() if name in wanted}


def formulas_behind(config: Models, names: Collection[str]) -> list[str]:
    """The formulas among these models, and those that their variants are built on."""
    wanted: set[object] = set(names)
    for variant in variants_behind(config, names).values():
        wanted |= {variant.model, *variant.options.values()}
    return [name for name in config.formulas if name in wanted]


def doubts_of_formulas(config: Models, names: Collection[str], where: Callable[..., str] = dotted) -> list[str]:
    """The warnings of the formulas behind these models."""
    return [
        f"{where('models', 'formulas', name, *warning.keys)}: {warning.text}"
        for name in formulas_behind(config, names)
        for warning in Reading(config.formulas[name]).warnings
    ]


def compared(models: dict[str, Model], config: Models, family: str) -> list[Model]:
    """The models that are run on a series of this family."""
    return [model for model in models.values() if model.family == family and config.compares(model)]


def fields_of(family: str, models: Iterable[Model] = ()) -> dict[str, Field]:
    own = {field.name: field for model in models if model.family == family for field in model.fields}
    return family_named(family).all_fields | own


def _as_field(model: Model, output: Output) -> Field:
    symbol, title = model.family_spec.symbols.get(output.name, ""), f"{output.name} of {model.title or model.name}"
    return Field(output.name, output.kind, output.meaning, symbol, title=title)


def _outputs_as_fields(family: str, models: Iterable[Model]) -> dict[str, Field]:
    """Named `MODEL:OUTPUT`. A variant with a fit is left out, because a figure's job does not wait for fits."""
    return {
        f"{model.name}:{name}": _as_field(model, output)
        for model in models
        if model.family == family and not model.is_simulation and not (model.fit and model.base)
        for name, output in model.all_outputs.items()
        if not output.labels
    }


def terms_of(family: str, models: Iterable[Model]) -> dict[str, Field]:
    """All that `x` and `where` can name."""
    models = list(models)
    return fields_of(family, models) | _outputs_as_fields(family, models)
