"""A family that is declared outside the package goes through every step."""

import pandas as pd
import pytest
from pytest import approx

from tests.helpers import snakemake, write
from tstubmodels.study.folder import create_study

TOY = """
from tstubmodels import Field, Model, governing
from tstubmodels.core.declare.family import Family, Quantity
from tstubmodels.core.declare.rules import Constraint, Rule

FAMILY = Family(
    name="plank",
    title="Planks in bending",
    fields=(
        Field("width", "length", "width", "w"),
        Field("height", "length", "height", "h"),
        Field("sigma", "stress", "bending strength"),
        Field("M_snap", "moment", "moment at which it snapped", role="result"),
    ),
    quantities=(Quantity("bending", "M_snap", "capacity", "moment", "M", "M", at_failure=True),),
    mechanisms=("snapping", "tipping"),
    observed_words={"broke": "snapping"},
    rules=(Rule("sigma", "assumed", "30 MPa", lambda: 30.0),),
    constraints=(Constraint("height", "too slender", lambda width, height: height < 10 * width),),
    trends=("height",),
)


def elastic(width, height, sigma):
    capacity, mode = governing(sigma * width * height**2 / 6, 4 * sigma * width**3)
    return {"capacity": capacity, "mode": mode}


MODEL = Model("plank-elastic", "plank", "ultimate", "Navier", elastic, modes={"snap": "snapping", "tip": "tipping"})
"""
TESTS = (
    "specimen,width [cm],height [mm],M_snap [kN*m],mode_test\na,5,100,3,broke\nb,5,200,11,broke\nc,6,100,3.3,broke\n"
)
CONFIG = """
models: {files: [plank.py]}
series: {yard: {family: plank, file: planks.csv}}
dask: {scheduler: local}
sweeps:
  sizes:
    models: [plank-elastic]
    inputs: {width: [20 mm, 50 mm], height/width: [2, 4, 6, 12]}
    maps: [{x: width, y: height/width, show: "plank-elastic:mode", tests: true}]
"""


@pytest.mark.slow
def test_a_toy_family_from_ingest_to_the_page(tmp_path):
    create_study(tmp_path)
    for name, text in (("plank.py", TOY), ("planks.csv", TESTS), ("config.yaml", CONFIG)):
        write(tmp_path / name, text)
    snakemake(tmp_path)

    predictions = pd.read_csv(tmp_path / "results/tables/predictions.csv")
    assert list(predictions["gamma"]) == approx([3 / 2.5, 11 / 10, 3.3 / 3])
    assert predictions.loc[0, ["quantity", "unit", "observed", "rests_on"]].tolist() == [
        "bending",
        "kN*m",
        "snapping",
        "assumed",
    ]
    counts = pd.read_csv(tmp_path / "results/sweeps/sizes/counts.csv")
    assert dict(counts.to_numpy()) == {"sampled": 8, "evaluated": 6, "left out, height: too slender": 2}
    assert list(pd.read_csv(tmp_path / "results/sweeps/sizes/modes.csv")["cases"]) == [4, 2]
    page = (tmp_path / "results/index.html").read_text(encoding="utf-8")
    for text in ("Planks in bending", "pooled/plank/trend-plank-elastic-bending.png", "sweeps/sizes/map-1.png"):
        assert text in page
