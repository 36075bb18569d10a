"""The printed tables, and the notes that qualify their numbers."""

import pandas as pd
import pytest

from tests.helpers import assert_it_compiles
from tstubmodels.config.schema import Config
from tstubmodels.report.page.findings import headlines, unsafe
from tstubmodels.report.tables.formats import markdown, write_csv
from tstubmodels.report.tables.of_study import write_tables
from tstubmodels.report.titles import Titles
from tstubmodels.study.steps.tables import study_tables


@pytest.fixture(scope="module")
def tables(shipped):
    return shipped.tables


def test_range_and_mean_stand_beside_each_score(tables):
    ranking = tables["ranking"].shown
    best = ranking.query("Model == 'Piluso et al. (2001), stress area' and Quantity == 'resistance'").iloc[0]
    assert (best["n"], best["Mean γ"]) == ("23 (11†)", "1.02")
    assert set(ranking.query("Programmes < 4")["Significantly worse"]) == {"–", "too few programmes"}


def test_a_factor_over_two_programmes_is_withheld(tables):
    assert set(tables["reliability"].shown.query("Series == 'All T-stubs'")["γ_M*"]) == {"p"}


def test_values_from_memory_are_marked(tables, shipped):
    for table in tables.values():
        if table.shown is not None and table.name != "modes" and "CSA S16" in markdown(table):
            assert "from memory, not checked against the source: U_t" in " ".join(table.notes), table.name
    sentences = headlines(unsafe(tables["predictions"].frame, shipped.titles), shipped.titles)
    of_csa = [sentence for sentence in sentences if "CSA S16" in sentence]
    assert of_csa and all("from memory" in sentence for sentence in of_csa)


def test_text_that_a_spreadsheet_would_run_stays_text(tmp_path):
    runs, ordinary = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =x"], ["18-1", "-", "-0.5", "+3", "007", "a=b"]
    write_csv(pd.DataFrame({"=name": runs + ordinary, "x": -1.5}), tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text().splitlines() == [
        "'=name,x",
        *(f"'{text},-1.5" for text in runs),
        *(f"{text},-1.5" for text in ordinary),
    ]


def test_paper_has_titles_and_csv_files_have_names(tables, shipped):
    names = [name for name in shipped.titles.models if "-" in name]
    for table in tables.values():
        if table.shown is not None:
            assert not [name for name in names if name in markdown(table)], table.name
            assert not {"of", "cens.", "less the best"} & set(table.shown.columns)
    assert "piluso-2001-stress-area" in set(tables["summary"].frame["model"])


@pytest.mark.slow
def test_the_shipped_tables_fit_the_page(tables, shipped, tmp_path):
    write_tables(shipped.titles, tables, tmp_path / "tables")
    assert_it_compiles("".join(f"{path.read_text()}\\clearpage" for path in tmp_path.glob("tables/*.tex")), tmp_path)


def test_a_table_of_chosen_models_and_specimens(shipped):
    chosen = {"models": ["en1993-ultimate"], "series": ["salerno"], "where": {"d_b": "24 mm"}}
    sections = {"tables": {"custom": {"a": chosen, "b": chosen | {"kind": "ratios"}}}}
    sections["titles"] = {"models": {"en1993-ultimate": "Mine"}, "series": {"salerno": "Theirs"}}
    config = Config.model_validate(shipped.config.model_dump(by_alias=True, exclude_unset=True) | sections)
    tables = study_tables(Titles(config, shipped.titles.models), shipped.ingested, shipped.compared, shipped.summarised)
    gamma = tables["ratios-salerno"].frame.query("quantity == 'resistance'").set_index("specimen")["en1993-ultimate"]
    with_m24 = ["4", "5", "6", "8"]  # Table 1 of the paper
    assert list(tables["custom/b"].shown["Specimen"]) == with_m24
    row = tables["custom/a"].shown.iloc[0]
    assert row[["Series", "Model", "Mean γ"]].tolist() == ["Theirs", "Mine", f"{gamma[with_m24].mean():.2f}"]
