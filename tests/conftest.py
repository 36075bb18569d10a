from contextlib import chdir
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import ROOT
from tests.steps import Carried, config_here
from tstubmodels.cli import main
from tstubmodels.core.declare import family
from tstubmodels.parts.steel import declare_steels

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def in_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return Path()


@pytest.fixture
def tstub(capsys):
    """Run the command, and give its exit code, standard output and standard error."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """The shipped series, taken as far as the tables."""
    with chdir(ROOT):
        config = config_here()
        config.series = {name: series for name, series in config.series.items() if series.format != "srconed"}
        return Carried(config, tmp_path_factory.mktemp("shipped"))


@pytest.fixture(autouse=True)
def only_shipped_families(monkeypatch):
    """A family or a steel that a test declares must not be known to the next."""
    for name in family.shipped_families():
        family.family_named(name)
    monkeypatch.setattr(family, "_DECLARED", dict(family._DECLARED))
    declare_steels({})
