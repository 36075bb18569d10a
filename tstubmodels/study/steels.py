"""Make the grades of the section `steels` known to this process."""

from collections.abc import Callable

from tstubmodels.config.config_reader import dotted
from tstubmodels.config.schema import Config
from tstubmodels.core.errors import InputError
from tstubmodels.parts.steel import Grade, Strengths, declare_steels


def use_steels(config: Config, where: Callable[..., str] = dotted) -> list[str]:
    """Returns the warnings. Raises InputError."""
    grades, errors, warnings = {}, [], list[str]()
    for name, steel in config.steels.items():
        from tstubmodels.ingest.steels import read_grade  # imported late: a run with nothing to do needs no reader

        try:
            grades[name] = read_grade(steel, where("steels", name), warnings)
        except InputError as error:
            errors += error.messages
            grades[name] = Grade((Strengths(0, 355, 490),))  # so that its users are not reported too
    declare_steels(grades)
    if errors:
        raise InputError(*errors)
    return warnings
