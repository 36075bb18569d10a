"""What qualifies a figure stands beside it on paper."""

import pandas as pd
import pytest

from tstubmodels.config.catalogue import catalogue
from tstubmodels.report.findings import unsafe
from tstubmodels.report.formats import markdown, write_csv
from tstubmodels.report.tables import result_tables
from tstubmodels.study.frames import load_folder


@pytest.fixture(scope="module")
def tables(shipped):
    compared = {name: load_folder(folder) for name, folder in shipped.compared.items()}
    return result_tables(shipped.config, compared, load_folder(shipped.statistics))


def test_range_and_mean_stand_beside_each_score(tables):
    ranking = tables["ranking"].shown.query("model == 'piluso-2001-stress-area' and of == 'F'").iloc[0]
    assert (ranking["n"], ranking["mean"]) == ("23 (11†)", "1.02")
    assert set(tables["ranking"].shown.query("`prog.` < 4")["worse"]) == {"lowest score", "cannot tell"}


def test_a_factor_over_two_programmes_is_withheld(tables):
    assert set(tables["reliability"].shown.query("series == 'all tstub'")["γM*"]) == {"p"}


def test_what_rests_on_memory_says_so(tables, shipped):
    for table in tables.values():
        if table.shown is not None and table.name != "modes" and "csa-s16" in markdown(table):
            assert "from memory U_t" in " ".join(table.notes), table.name
    sentences = unsafe(tables["predictions"].frame, catalogue(shipped.config.models), shipped.config.statistics)
    of_csa = [sentence for sentence in sentences if "csa-s16" in sentence]
    assert of_csa and all("from memory" in sentence for sentence in of_csa)


def test_text_that_a_spreadsheet_would_run_stays_text(tmp_path):
    runs, ordinary = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =x"], ["18-1", "-", "-0.5", "+3", "007", "a=b"]
    write_csv(pd.DataFrame({"=name": runs + ordinary, "x": -1.5}), tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text().splitlines() == [
        "'=name,x",
        *(f"'{text},-1.5" for text in runs),
        *(f"{text},-1.5" for text in ordinary),
    ]
