import pytest

from tests.helpers import write
from tstubmodels import InputError
from tstubmodels.config.config_reader import read_config

SERIES = "series:\n  lab:\n    family: web\n    file: tests.csv\n"
BOMB = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("a: " + "[" * 5000 + "]" * 5000, "nested deeper"),
        (BOMB, "aliases expand"),
        ("a: &a [*a]", "aliases expand"),
        ("#" * 1_000_001, "larger than the limit"),
        (SERIES + "  lab: {}\n", "line 5: 'lab' appears twice"),
        ("series: [\n", "line 2"),
        ("- 1", "must hold keys"),
        ("series: {../up: {family: web, file: x}}", "is not allowed"),
        ("figures: {units: !!python/name:os.getcwd metric}", "unknown value 'metric'"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_config_is_refused(tstub, folder, config, message):
    write("config.yaml", config)
    code, _, err = tstub("check")
    assert code == 1 and message in err


@pytest.mark.parametrize(
    "first", ["", "figures:\n", "figures:\n  custom:\n", "figures: {units: SI, custom: {a: {}}}\n"]
)
def test_figures_may_be_pasted_at_the_end(tmp_path, first):
    pasted = "figures:\n  custom:\n    b: {kind: curves}\n"
    write(tmp_path / "config.yaml", first + SERIES + pasted + pasted.replace(" b:", " c:"))
    config, _, errors = read_config(tmp_path / "config.yaml")
    assert not errors and list(config.figures.custom) == (["a", "b", "c"] if "a:" in first else ["b", "c"])
    write(tmp_path / "config.yaml", first + pasted + pasted)
    with pytest.raises(InputError, match="'b' appears twice"):
        read_config(tmp_path / "config.yaml")


@pytest.mark.parametrize(
    "between", ["figures:\n  custom:\n    a: {}\n", "sweeps:\n", "statistics:\n  confidence: 0.9\n"]
)
def test_series_in_another_section_give_one_error(tmp_path, between):
    others = "".join(f"  {name}: {{family: tstub, file: tests.csv}}\n" for name in ("second", "third"))
    write(tmp_path / "config.yaml", SERIES + between + others + "simulations: {mine: {series: third}}")
    config, lines, (error,) = read_config(tmp_path / "config.yaml")
    line, section = (SERIES + between).count("\n") + 1, between.partition(":")[0]
    assert f"line {line}, {section}.second: this is a series, but it is in the section `{section}`" in error
    assert list(config.series) == ["lab", "second", "third"] and lines["series", "third", "file"] == line + 1
