"""Find the models: every `Model` in the folder `models` of a family, and those of installed entry points."""

import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import entry_points
from types import ModuleType

from tstubmodels.core.declare.family import FAMILY_PACKAGE, shipped_families
from tstubmodels.core.declare.model import Model, Option
from tstubmodels.core.errors import InputError, suggest
from tstubmodels.core.opened import watch

ENTRY_POINT_GROUP = "tstubmodels.models"
USER_MODULE = "user_model_"  # how the module of a user's model file is named


def models_in(module: ModuleType) -> list[Model]:
    return [value for value in vars(module).values() if isinstance(value, Model)]


def add(models: dict[str, Model], new: Iterable[Model]) -> None:
    for model in new:
        if models.setdefault(model.name, model) is not model:
            raise InputError(f"two models are named '{model.name}'. Rename one.")


@cache
def plug_ins() -> tuple[ModuleType, ...]:
    names = sorted(point.module for point in entry_points(group=ENTRY_POINT_GROUP))
    watch(*names)
    return tuple(map(importlib.import_module, names))


def _model_modules() -> tuple[ModuleType, ...]:
    packages = [importlib.import_module(f"{FAMILY_PACKAGE}.{family}.models") for family in shipped_families()]
    own = [f"{package.__name__}.{m.name}" for package in packages for m in pkgutil.iter_modules(package.__path__)]
    return (*map(importlib.import_module, own), *plug_ins())


@cache
def installed_models() -> Mapping[str, Model]:
    models: dict[str, Model] = {}
    for module in _model_modules():
        add(models, models_in(module))
    return models


def find(name: str, models: Mapping[str, Model]) -> Model:
    if name not in models:
        raise InputError(f"unknown model '{name}'. {suggest(name, models)}")
    return models[name]


def variant_of(model: Model, name: str, options: Mapping[str, Option], models: Mapping[str, Model]) -> Model:
    """An option that is a model may be given by its name."""
    resolved = dict(options)
    for option, value in options.items():
        if isinstance(model.options.get(option), Model) and isinstance(value, str):
            resolved[option] = find(value, models)
    return model.variant(name, **resolved)
