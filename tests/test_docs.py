"""The docs are up to date, their examples work, and the site works without a server or the internet."""

import doctest
import re
import subprocess
import sys

import matplotlib as mpl
import pandas as pd
import pytest

import tstubmodels
from tests.helpers import ROOT, documented, program, write
from tools.examples import MAX_IMAGE_BYTES, create_gallery_study, follow_tutorial, gallery_entries
from tools.reference_pages import left_over, pages
from tstubmodels.config.config_reader import read_config
from tstubmodels.report.figures.kinds import KINDS

DOCS = ROOT / "docs"


@pytest.fixture(scope="module")
def generated():
    return pages(DOCS)


def test_the_reference_pages_match_the_declarations(generated):
    for path, text in generated.items():
        assert path.is_file() and path.read_text(encoding="utf-8") == text, f"{path.name} is behind: run `make docs`"
    assert not left_over(DOCS, generated), "run `make docs`"


def test_the_page_of_a_removed_model_is_left_over(tmp_path):
    current, removed = write(tmp_path / "models/current.md", ""), write(tmp_path / "models/removed.md", "")
    assert left_over(tmp_path, [current]) == {removed}


def test_a_model_page_states_its_validation(generated, shipped):
    summary = shipped.frame("summary").set_index(["series", "model", "quantity"])
    row = summary.loc["salerno", "francavilla-2016", "resistance"]
    expected = f"| `salerno` | resistance | 12 | {row['mean']:.2f} | {100 * row['cov']:.0f} % | yes |"
    assert expected in generated[DOCS / "models/francavilla-2016.md"]
    assert "No shipped test validates this model" in generated[DOCS / "models/demonceau-four-bolt.md"]
    joint = generated[DOCS / "models/en1993-joint.md"]
    assert "No shipped test validates the moment" in joint and "srconed.md" in joint


def test_links_in_the_docs_lead_to_files():
    for page in (ROOT / "README.md", *DOCS.rglob("*.md")):
        for target in re.findall(r'(?:\]\(|src=")([\w./-]+)', page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_the_python_example_runs():
    names = {}
    exec(documented("models.md", "python"), names)
    assert names["curves"]["force"].shape[0] == 3


@pytest.mark.parametrize(
    ("page", "index"), [("adding-a-series.md", 1), ("adding-a-model.md", 0), ("config.md", 0), ("curves.md", 0)]
)
def test_the_config_examples_are_valid(tmp_path, page, index):
    assert read_config(write(tmp_path / "config.yaml", documented(page, "yaml", index)))[2] == []


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("name", [name for name in tstubmodels.__all__ if callable(getattr(tstubmodels, name))])
def test_the_examples_in_the_docstrings_run(name):
    """An example may use the public names without importing them."""
    mpl.use("agg")
    public = {other: getattr(tstubmodels, other) for other in tstubmodels.__all__}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(public[name], name, extraglobs=public):
        runner.run(example)
    assert runner.failures == 0


def test_the_gallery_shows_every_kind_of_figure():
    entries = gallery_entries()
    assert len(entries) == (DOCS / "gallery.md").read_text(encoding="utf-8").count("```yaml")
    figures = [figure for entry in entries for figure in entry.config.get("figures", {}).get("custom", {}).values()]
    assert {figure["kind"] for figure in figures} == set(KINDS)


def test_the_configs_of_the_gallery_are_valid(folder, tstub):
    create_gallery_study(folder)
    code, _, messages = tstub("check")
    assert code == 0, messages
    assert "figures.custom" not in messages  # no warning of a key without effect


def test_the_images_are_small():
    assert all(image.stat().st_size < MAX_IMAGE_BYTES for image in DOCS.glob("images/*"))


@pytest.mark.slow
def test_the_tutorial_leads_to_its_figure(tmp_path):
    study, printed = follow_tutorial(tmp_path)
    for path in re.findall(r"`(results/\S+)`", (DOCS / "tutorial.md").read_text(encoding="utf-8")):
        assert (study / path).exists(), path
    assert "warning" not in printed["tstub check"].lower()
    assert "77.78" in printed["tstub explain en1993-method1 my-lab T10"]  # 100 × 10.1² × 305 / 40 N

    plotted = pd.read_csv(study / "results/figures/custom/for-my-paper.csv")
    assert plotted.groupby("model").size().to_dict() == {"en1993-ultimate": 15, "francavilla-2016": 15}
    mine = plotted.query("series == 'my-lab' and model == 'en1993-ultimate'")
    assert list(mine["test"]) == pytest.approx([156, 181, 206])  # the peaks of the three curves
    assert mine["predicted"].iloc[0] == pytest.approx(100 * 10.1**2 * 440 / 40 / 1000)  # mode 1 with f_u


@pytest.mark.slow
def test_the_site_builds_and_can_be_searched_offline(tmp_path):
    from playwright.sync_api import sync_playwright

    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert built.returncode == 0, built.stderr
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium", "chromium-browser"))
        page, requested = browser.new_context(offline=True).new_page(), []
        page.on("request", lambda request: requested.append(request.url))
        page.goto((tmp_path / "models/piluso-2001.html").as_uri())
        page.get_by_role("textbox", name="Search").press_sequentially("provenance")
        page.locator(".md-search-result__link[href*='glossary.html']").first.click()
        page.wait_for_url("**/glossary.html*")
    assert all(url.startswith(("file:", "data:")) for url in requested)
