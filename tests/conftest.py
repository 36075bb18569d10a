from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import ROOT
from tstubmodels.cli import main
from tstubmodels.config.reading import read_config
from tstubmodels.core import family
from tstubmodels.study.steps.compare import compare_step
from tstubmodels.study.steps.ingest import ingest_step
from tstubmodels.study.steps.statistics import statistics_step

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
    """The shipped series, taken as far as the statistics."""
    root = tmp_path_factory.mktemp("shipped")
    with chdir(ROOT):
        config = read_config(Path("config.yaml"))[0]
        ingested, compared = ({name: root / step / name for name in config.series} for step in ("ingested", "compared"))
        for name in config.series:
            ingest_step(config, name, ingested[name])
            compare_step(config, name, ingested[name], compared[name])
        statistics_step(config, ingested, compared, root / "statistics")
    return SimpleNamespace(config=config, ingested=ingested, compared=compared, statistics=root / "statistics")


@pytest.fixture(autouse=True)
def only_shipped_families(monkeypatch):
    """A family that a test declares must not be known to the next."""
    for name in family.shipped_families():
        family.family_named(name)
    monkeypatch.setattr(family, "_DECLARED", dict(family._DECLARED))
