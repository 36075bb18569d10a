"""The notebook's functions give the workflow's own numbers, with no study folder."""

from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from tests.helpers import T_STUB, WEB_CSV, documented, write
from tstubmodels import InputError, plot_ratios, ratios, read_tests, summarise
from tstubmodels.compare.run.predictions import typed

mpl.use("agg")
pytestmark = pytest.mark.usefixtures("folder")


def test_the_page_runs():
    write("tests.csv", documented("adding-a-series.md", "csv"))
    names = {}
    exec(documented("python.md", "python"), names)
    assert Path("gamma.pdf").stat().st_size > 1000 and len(names["mine"]) == 3


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:no prediction for")
def test_the_shipped_series_give_the_workflows_rows(shipped):
    names = [name for name in shipped.config.series if not shipped.config.is_sampled(name)]
    rows = ratios(pd.concat(map(read_tests, names)))
    predictions, summary = (
        frame[frame["series"].isin(names) & ~frame["model"].str.startswith("calculix")].reset_index(drop=True)
        for frame in map(shipped.frame, ("predictions", "summary"))
    )
    pd.testing.assert_frame_equal(rows, typed(predictions))
    pd.testing.assert_frame_equal(summarise(rows), summary)
    with pytest.raises(InputError, match="made by a run"):
        read_tests("parametric")


def test_a_series_of_the_study_here_comes_before_a_shipped_one():
    write("webs.csv", WEB_CSV)
    write("config.yaml", "series: {salerno: {family: web, file: webs.csv}}\nmodels: {skip: [aisc-1978]}")
    tests = read_tests("salerno", exclude={"W4": "dropped"})
    assert (list(tests["F_test"]), tests["bolt"][0]) == ([340_500, 381_000, 512_000], "M20")
    assert "aisc-1978" not in set(ratios(tests)["model"])


def test_any_table_and_any_model():
    names = {}
    exec(documented("adding-a-model.md", "python"), names)
    rows = ratios(pd.DataFrame(T_STUB | {"t_f": [10, 12], "F_test": 150e3, "remark": "x"}), [names["MODEL"]])
    assert list(rows["gamma"]) == approx([150e3 / (1.2 * 110 * t**2 * 450 / 40) for t in (10, 12)])
    axes = Figure().subplots()
    assert plot_ratios(rows, axes) is axes
    assert [list(line.get_ydata()) for line in axes.lines if line.get_marker() == "o"] == [[150, 150]]


def test_four_columns_are_enough_for_a_summary_and_a_plot():
    rows = pd.DataFrame({"series": "a", "model": "m", "quantity": "resistance", "gamma": [0.9, 1.0, 1.4]})
    assert summarise(rows).loc[0, ["n", "mean", "sd"]].tolist() == approx([3, 1.1, 0.07**0.5])
    assert [label.get_text() for label in plot_ratios(rows).get_yticklabels()] == ["m"]


def test_bad_input_is_named():
    tests = pd.DataFrame(T_STUB | {"specimen": ["a", "b"], "F_test": 150e3})
    for call, message in (
        (lambda: read_tests("salermo"), "Did you mean 'salerno'"),
        (lambda: read_tests("salerno", shet="x"), "option shet: unknown key. Did you mean 'sheet'"),
        (lambda: ratios(tests.assign(t_f=[10, -1])), "specimen b, field t_f: -1 is not"),
        (lambda: ratios(tests.drop(columns="F_test")), "no column has a test result"),
        (lambda: ratios(tests.assign(family="tstub"), "aisc-1978"), "none of the models"),
        (lambda: summarise(tests), "lack the column series"),
    ):
        with pytest.raises(InputError, match=message):
            call()
    with pytest.warns(UserWarning, match="no prediction for 1 of the tests, such as b"):
        assert len(ratios(tests.assign(t_f=[10, np.nan]), "en1993-method1")) == 1
