"""An overview's page in a real browser, with names that try to be markup."""

import hashlib
import json

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from tests.helpers import snakemake, write
from tests.report.page.conftest import cell, points, saved
from tests.steps import made_up_tstubs
from tstubmodels.study.folder import create_study

pytestmark = pytest.mark.slow

HOSTILE = [
    "</script><script>window.hacked=1</script>",
    "<img src=x onerror=window.hacked=1>",
    "<a href='https://example.invalid'>%{x}</a>",
    '=1+1 "a", b',
    "__proto__",
    "{{ 7*7 }} <!--",
]
SWEEP_INPUTS = {"t_f": ["10 mm", "20 mm"], "m": ["30 mm", "40 mm"], "b": "100 mm", "e": "40 mm", "f_y": "300 MPa"}
SWEEP_INPUTS |= {"n_bolts": "2", "bolt": "M20", "bolt_class": "8.8"}
MAP = {"x": "t_f", "y": "m", "show": "en1993-method1:resistance"}
TREND = {"kind": "trend", "x": "t_f", "models": ["en1993-method1", "en1993-method2"]}
CONFIG = {
    "series": {
        "odd": {"family": "tstub", "file": "odd.csv", "title": HOSTILE[0], "notes": HOSTILE[1]},
        "constructor": {"family": "tstub", "file": "plain.csv", "curves": {"files": "curves/{specimen}.csv"}},
    },
    "titles": {"models": {"en1993-ultimate": HOSTILE[1]}, "fields": {"t_f": HOSTILE[2]}},
    "figures": {"automatic": "overview", "custom": {"apart": TREND, "together": TREND | {"panels": "none"}}},
    "sweeps": {"small": {"models": ["en1993-method1"], "inputs": SWEEP_INPUTS, "maps": [MAP]}},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    study = tmp_path_factory.mktemp("page")
    create_study(study)
    made_up_tstubs(study / "plain.csv", programmes=2, each=3, within=0.1, hardening=1.9)
    odd = pd.read_csv(study / "plain.csv").assign(specimen=HOSTILE, programme=HOSTILE[2:4] * 3)
    odd.assign(**{"F_test [N]": 0.5 * odd["F_test [N]"]}).to_csv(study / "odd.csv", index=False)
    x = np.linspace(0, 20, 50)
    curve = pd.DataFrame({"d [mm]": x, "F [kN]": np.interp(x, [0, 2, 20], [0, 60, 90])})
    write(study / "curves/0.csv", curve.to_csv(index=False))
    write(study / "config.yaml", json.dumps(CONFIG))
    snakemake(study)
    return study


@pytest.fixture
def index_html(study):
    return study / "results/index.html"


def predictions(study, model):
    rows = pd.read_csv(study / "results/tables/predictions.csv", dtype={"specimen": str})
    return rows.query("model == @model and quantity == 'resistance'")


def test_it_opens_with_the_overview(page, study):
    assert page.locator("section:visible").all_inner_texts() == [page.locator("#overview").inner_text()]
    assert 1 <= page.locator("#headlines li").count() <= 6 and HOSTILE[0] in page.locator(".grid").inner_text()
    for series, rows in predictions(study, "zoetemeijer-ultimate").groupby("series"):
        gamma, shown = rows["gamma"], cell(page, "zoetemeijer-ultimate", series)
        assert shown.locator(".value").inner_text() == f"{gamma.mean():.2f} {gamma.std() / gamma.mean():.0%}"
        assert shown.locator(".unsafe").count() == (series == "odd")


def test_every_tab_fits_and_every_link_leads_to_a_file(page, study):
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    for tab in page.locator("nav a").all():
        tab.click()
        page.wait_for_selector(f"{tab.get_attribute('href')}:visible")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), tab.inner_text()
    links = page.evaluate(
        "[...document.querySelectorAll('a[href], img')].map(a => a.getAttribute('href') ?? a.getAttribute('src'))"
    )
    assert all(link.startswith("#") or (study / "results" / link).is_file() for link in links)
    assert page.locator("img").count() == len(list((study / "results").rglob("*.png")))
    assert hashlib.sha256((study / "odd.csv").read_bytes()).hexdigest() in page.locator("#run").inner_text()


def test_the_caption_of_a_trend_names_lines_only_if_it_has_them(page):
    """A panel with two models has no regression line."""
    apart, together = (page.text_content(f"img[src$='/{name}.png'] + figcaption") for name in ("apart", "together"))
    assert "Solid lines" in apart and "Solid lines" not in together


def test_the_csv_link_of_a_map_gives_names_and_units(page, study):
    link = page.locator("img[src$='/map-1.png'] + figcaption").get_by_text("CSV").get_attribute("href")
    cells = pd.read_csv(study / "results" / link).set_index(["t_f [mm]", "m [mm]"])
    mode_1 = 4 * (0.25 * 100 * 10**2 * 300) / 40 / 1e3  # EN 1993-1-8, Table 6.2
    assert cells.loc[(10, 40), "mean en1993-method1:resistance [kN]"] == approx(mode_1)


def test_hover_and_click_in_the_explorer(page, study):
    cell(page, "en1993-ultimate", "odd").click()
    page.select_option("#x", "t_f")
    assert page.locator("#plot .xtitle").text_content() == f"{HOSTILE[2]} [mm]"
    markers = page.locator("#plot .scatterlayer .point")
    rows = predictions(study, "en1993-ultimate").query("series == 'odd'")
    assert page.evaluate("byId('plot').data[0].y") == approx(list(rows["gamma"]), rel=1e-5)
    for place, name in enumerate(HOSTILE):
        page.evaluate("scrollTo(0, 0)")
        box = markers.nth(place).bounding_box()
        page.mouse.move(box["x"] + 4, box["y"] + 4, steps=3)
        page.wait_for_function("name => document.querySelector('.hovertext')?.textContent.startsWith(name)", arg=name)
    page.mouse.click(box["x"] + 4, box["y"] + 4)
    page.wait_for_selector("#specimen:visible")
    assert page.locator("#specimen h3").inner_text().startswith(f"Specimen {HOSTILE[-1]}")
    assert "f_u\t430\tMPa" in page.locator("#inputs").inner_text()
    assert f"resistance\t{rows['predicted'].iloc[-1]:.4g}\tkN" in page.locator("#working").inner_text()
    page.reload()  # the name has gone through the address
    assert page.locator("#specimen h3").inner_text().startswith(f"Specimen {HOSTILE[-1]}")


def test_a_specimens_curve(page):
    cell(page, "francavilla-2016", "constructor").click()
    page.locator("#chosen tbody tr").first.click()
    page.wait_for_selector("#specimen:visible")
    curves = page.evaluate("byId('curve').data.filter(trace => trace.mode == 'lines')")
    assert {"Test", "Francavilla et al. (2016)"} <= {curve["name"] for curve in curves}
    assert next(max(curve["y"]) for curve in curves if curve["name"] == "Test") == approx(90)


def test_the_drawings_of_a_series_and_of_a_chosen_specimen(page, study):
    m = pd.read_csv(study / "odd.csv")["m [mm]"]
    cell(page, "en1993-ultimate", "odd").click()
    page.locator("#chosen tbody tr").first.click()
    assert f"m = {m[0]:g}" in page.locator("#drawing svg").text_content()
    page.click("nav >> text=Series")
    page.locator("#series > details > summary").first.click()
    page.get_by_text("Drawings of the specimens").first.click()
    page.wait_for_selector(".drawings svg")
    assert page.locator(".drawings strong").all_inner_texts() == HOSTILE
    assert f"m = {m[5]:g}" in page.locator(".drawings svg").last.text_content()


def test_tables_sort_filter_and_save(page, study):
    cell(page, "en1993-ultimate", "odd").click()
    table, rows = page.locator("#chosen"), predictions(study, "en1993-ultimate").query("series == 'odd'")
    table.get_by_role("button", name="γ", exact=True).click()
    by_gamma = sorted(zip(rows["gamma"].round(2), HOSTILE, strict=True), key=lambda pair: pair[0])
    assert table.locator("td:nth-child(2)").all_inner_texts() == [name for _, name in by_gamma]
    table.locator("input").fill("=1+1")
    file = pd.read_csv(saved(page, table.get_by_text("Save CSV")))
    assert set(file["specimen"]) == {HOSTILE[1], "'" + HOSTILE[3], HOSTILE[5]}  # that programme's

    page.click("nav >> text=Tables")
    ranking = page.locator(".table[data-name=ranking]")
    ranking.locator("input").fill("francavilla")
    assert ranking.locator("tbody tr:has(td)").count() == 1


def test_a_pasted_selection_and_a_figure_on_request_are_drawn(page, study):
    cell(page, "en1993-ultimate", "odd").click()
    page.select_option("#x", "m")
    page.check("#models input[value=francavilla-2016]")
    page.locator("#programmes input").first.uncheck()
    page.click("#entry summary")
    entry = saved(page, page.locator("#entry button")).read_text(encoding="utf-8")
    (name,) = yaml.safe_load(entry)["figures"]["custom"]
    write(study / "more.yaml", yaml.safe_dump(CONFIG).rstrip() + entry)

    single = "results/figures/series/odd/gamma-piluso-2001-resistance.pdf"
    assert not (study / single).exists()
    snakemake(study, f"results/figures/custom/{name}.pdf", single, "--configfile", "more.yaml")
    drawn = pd.read_csv(study / f"results/figures/custom/{name}.csv")
    assert sorted(zip(drawn["model"], drawn["series"], drawn["specimen"].str.lstrip("'"), strict=True)) == points(page)
    assert (len(drawn), set(drawn["model"])) == (6, {"en1993-ultimate", "francavilla-2016"}) and "m [mm]" in drawn
    assert (study / single).stat().st_size > 1000
    said = snakemake(study, single.replace("2001", "201"), "--configfile", "more.yaml", code=1)
    assert "Did you mean 'gamma-piluso-2001-resistance'" in said


def test_a_page_that_is_sent_alone_says_why_it_has_no_figures(page, index_html, tmp_path):
    page.goto(write(tmp_path / "alone.html", index_html.read_text(encoding="utf-8")).as_uri() + "#figures")
    assert 'you need the whole folder "results"' in page.locator("#figures .warnings").first.inner_text()
