"""The explorer of the shipped study's page, in a real browser."""

from contextlib import chdir

import pandas as pd
import pytest
from pytest import approx

from tests.helpers import ROOT, write
from tests.report.page.conftest import cell, explore, points, saved
from tstubmodels.config.config_reader import dotted, read_config
from tstubmodels.report.figures.kinds import layout_of

pytestmark = pytest.mark.slow

EN, SALERNO = "en1993-method1", "series=salerno"
WEBS = "model=aisc360-block-shear&model=csa-s16-block-shear"


@pytest.fixture
def index_html(shipped_page):
    return shipped_page


def state(page):
    controls = "[...document.querySelectorAll('#explorer :is(select, input)')]"
    values = page.evaluate(f"{controls}.map(control => control.checked || control.value)")
    return values, points(page), page.locator("#specimen h3:visible").all_inner_texts()


def counts(page):
    return [int(text) for text in page.locator("#chosen-statistics td:nth-child(2)").all_inner_texts()]


def test_reload_back_and_forward_give_the_same_views(page):
    cell(page, EN, "salerno").click()
    page.wait_for_selector("#plot .point")
    states = [state(page)]
    for step in (
        lambda: page.select_option("#x", "t_f"),
        lambda: page.check("#log-y"),
        lambda: page.check("#models input[value=piluso-2001]"),
        lambda: page.check("#programmes input >> nth=0"),
        lambda: page.locator("#chosen input").press_sequentially("piluso"),
        lambda: page.click("#chosen a >> nth=0") or page.wait_for_selector("#specimen:visible"),
        lambda: page.select_option("#quantity", "displacement"),
        lambda: page.select_option("#family", "web"),
    ):
        step()
        assert state(page) not in states
        states.append(state(page))
    for expected in states[-2::-1]:
        page.go_back()
        page.wait_for_function("document.querySelector('nav [aria-current]').hash == location.hash")
        assert state(page) == expected
    for _ in range(6):
        page.go_forward()
    page.reload()
    assert state(page) == states[6]


def test_a_ctrl_click_opens_the_cell_in_a_new_tab(page):
    with page.context.expect_page() as opened:
        cell(page, "csa-s16-block-shear", "alberta").click(modifiers=["ControlOrMeta"])
    opened.value.wait_for_selector("#plot .point")
    assert [point[:2] for point in points(opened.value)] == [("csa-s16-block-shear", "alberta")] * 17


def test_another_tab_and_another_colour_keep_the_selection(page):
    explore(page, f"model={EN}&model=en1993-method2&{SALERNO}")
    page.fill("#chosen input", "method 1")
    page.get_by_role("button", name="γ", exact=True).click()
    page.select_option("#colour", "mode")
    page.click("nav >> text=Overview")
    page.click("nav >> text=Explorer")
    page.wait_for_selector("#plot:visible")
    assert page.input_value("#chosen input") == "method 1" and page.locator("#chosen [aria-sort]").inner_text() == "γ"
    assert {point[0] for point in points(page)} == {EN} and counts(page) == [12]


def test_a_link_from_another_study_says_what_is_missing(page):
    explore(page, f"model={EN}&model=mine&x=__proto__&series=theirs&{SALERNO}&x_range=5,1")
    assert (
        "no x __proto__, and no model mine, and no series theirs" in page.inner_text("#unknown")
        and len(points(page)) == 12
    )


def test_points_that_are_not_drawn_are_reported_and_not_counted(page):
    explore(page, "model=aisc360-block-shear&series=texas-single-row&series=texas-double-row&x=gauge")
    assert counts(page) == [len(points(page))] == [7]  # the tests with two lines of bolts
    assert "15 of 22 points, because they have no value of gauge" in page.inner_text("#not-drawn")
    explore(page, "model=en1993-joint&x=N_beam&log=both")
    assert "8 of 8 points, because a logarithmic axis needs N_beam above 0" in page.inner_text("#not-drawn")
    assert not counts(page) and page.locator("#entry button").is_disabled()


def pasted(page, folder):
    """The explorer's entry, after it has been pasted at the end of the shipped config."""
    write(folder / "config.yaml", (ROOT / "config.yaml").read_text(encoding="utf-8") + page.text_content("#entry pre"))
    with chdir(ROOT):
        config, _, errors = read_config(folder / "config.yaml")
    assert not errors and "ultimate-t-stubs" in config.figures.custom and config.figures.automatic == "overview"
    layout, unused = layout_of(list(config.figures.custom.values())[-1], dotted)
    assert not unused
    return layout.model_dump(by_alias=True, exclude_unset=True)


@pytest.mark.parametrize(
    ("query", "selects_by"),
    [
        (f"model={EN}", None),
        (f"model={EN}&x=bolt_class&log=both&colour=mode", None),
        (f"{WEBS}&x=gauge&log=x&colour=programme", None),
        (f"{WEBS}&x=slot&log=both", None),
        (f"model={EN}&filter=HE240B", "where"),
        (f"model={EN}&model=piluso-2001&filter=mode 2", "only"),
        (f"model=calculix&model={EN}&quantity=stiffness&series=delft-tees&series=set-aside&x=m", None),
    ],
)
def test_a_saved_entry_draws_the_points_on_screen(page, shipped, tmp_path, query, selects_by):
    explore(page, query)
    entry = pasted(page, tmp_path)
    assert {"where", "only"} & set(entry) == {selects_by} - {None}
    assert not shipped.draw_custom(tmp_path, figures={"custom": {"mine": entry}})
    drawn = pd.read_csv(tmp_path / "mine.csv", dtype={"specimen": str, "bolt_class": str})
    drawn = drawn.set_index(drawn["model"] + "/" + drawn["series"] + "/" + drawn["specimen"])
    on_screen = page.evaluate("byId('plot').data.flatMap(t => t.customdata.map((id, i) => [id, t.x[i], t.y[i]]))")
    names, x, gamma = map(list, zip(*on_screen, strict=True))
    assert sorted(drawn.index) == sorted(names)
    (heading,) = (column for column in drawn if column.partition(" [")[0] == entry["x"][0])
    assert list(drawn.loc[names, heading]) == (x if heading == "bolt_class" else approx(x, rel=1e-5))
    assert list(drawn.loc[names, "gamma"]) == approx(gamma, rel=1e-5)


def test_a_zoom_is_kept_in_the_address_and_in_the_entry(page, tmp_path):
    explore(page, f"model={EN}&x=t_f&log=x")
    box = page.locator("#plot .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 0.3 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"], steps=4)
    page.mouse.up()
    page.wait_for_url("**x_range=*")
    page.reload()
    low, high = (10**end for end in page.evaluate("byId('plot').layout.xaxis.range"))
    assert 10 < low < high < 30 and pasted(page, tmp_path)["x_range"] == approx((low, high))
    assert "zoomed" in page.inner_text("#not-drawn")


def test_a_specimen_opens_and_closes_by_keyboard(page):
    explore(page, f"model={EN}&{SALERNO}")
    page.locator("nav a").last.focus()
    for key in ("Tab", "Enter", "Tab", "Enter"):  # the first two skip to the table
        page.keyboard.press(key)
    assert page.wait_for_selector("#specimen h3:focus").inner_text().startswith("Specimen 2 of Salerno")
    page.keyboard.press("Escape")
    assert page.locator("#specimen").is_hidden() and page.locator("#chosen a:focus").inner_text() == "2"


@pytest.mark.parametrize("model", ["zoetemeijer-ultimate", "francavilla-2016"])
@pytest.mark.parametrize(("series", "specimen"), [("salerno", "4"), ("stevin-6-72-13", "T17")])
def test_a_specimen_shows_the_opened_model_its_drawing_and_its_simulation(page, shipped, model, series, specimen):
    explore(page, f"model={model}&open={model}/{series}/{specimen}")
    rows = shipped.frame("predictions").query(
        "series == @series and specimen == @specimen and quantity == 'resistance'"
    )
    predicted, title = rows.set_index("model")["predicted"], shipped.titles.model(model)
    peaks = dict(page.evaluate("byId('curve').data.map(trace => [trace.name, Math.max(...trace.y)])"))
    assert peaks[f"{title}: resistance"] == approx(predicted[model], rel=1e-4)
    assert (title in peaks) == (model == "francavilla-2016")  # only this model has a curve
    assert peaks[shipped.titles.model("calculix")] == approx(predicted["calculix"], rel=1e-3)
    assert f"resistance\t{predicted['calculix']:.4g}\tkN" in page.inner_text("#simulation")
    assert page.locator("#drawing svg").is_visible() and page.locator("#simulation polygon").count() > 100


@pytest.mark.parametrize(
    ("opened", "values"),
    [
        (f"{EN}/delft-tees/WT1a", {"k10": 1.6 * 84.3 * 2 / 29.15}),  # Table 6.11, for two rows of M12 bolts
        ("fitted-tstub/delft-tees/WT1a", {"l_el": None}),
        ("en1993-joint/delft-end-plates/FS1a", {"z_eq": None, "k_eq": None}),
    ],
)
def test_a_specimen_with_only_a_stiffness_has_a_working(page, opened, values):
    quantity = "stiffness" if "tees" in opened else "rotational_stiffness"
    explore(page, f"model={opened.partition('/')[0]}&quantity={quantity}&open={opened}")
    shown = dict(line.split("\t")[:2] for line in page.locator("#working tbody tr").all_inner_texts())
    assert {quantity, *values} <= set(shown)
    assert all(float(shown[name]) == approx(value, rel=1e-3) for name, value in values.items() if value)


def test_inputs_that_the_source_does_not_give_are_marked_or_hidden(page):
    explore(page, f"model={EN}&quantity=stiffness&series=delft-tees&x=f_yb&open={EN}/delft-tees/WT1a")
    cells = (line.split("\t") for line in page.locator("#inputs tbody tr").all_inner_texts())
    sources = {name: source for name, _, _, source, _ in cells}
    assert (sources["t_f"], sources["A_s"], sources["L_b"]) == ("nominal", "assumed", "derived")
    assert not {"f_yb", "eps_u", "r"} & set(sources)  # the stiffness of this welded specimen does not use them
    assert "For 25 points, f_yb is not given in the series" in page.inner_text("#not-drawn")


def plot_width(page, plot="#plot"):
    script = "plot => Math.abs(plot.querySelector('svg').clientWidth - plot.clientWidth) < 2"
    page.wait_for_function(script, arg=page.query_selector(plot))
    return page.locator(f"{plot} .nsewdrag").bounding_box()["width"]


def test_the_page_is_usable_on_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    explore(page, f"model={EN}&model=en1993-method1-prying&open={EN}/salerno/4")
    assert plot_width(page) > 280 and plot_width(page, "#curve") > 260
    for tab in page.locator("nav a").all():
        tab.click()
        page.wait_for_selector(f"{tab.get_attribute('href').partition('?')[0]}:visible")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), tab.inner_text()


def test_a_plot_that_was_resized_while_hidden_gets_the_new_size(page):
    explore(page, f"model={EN}")
    wide = plot_width(page)
    page.click("nav >> text=Overview")
    page.set_viewport_size({"width": 1000, "height": 800})
    page.wait_for_timeout(300)
    page.click("nav >> text=Explorer")
    page.wait_for_selector("#plot:visible")
    assert plot_width(page) == approx(wide - 280, abs=5)


def test_the_plot_is_saved_as_an_image(page):
    explore(page, f"model={EN}")
    page.hover("#plot")
    assert saved(page, page.locator("#plot [data-title='Save as PNG']")).read_bytes()[1:4] == b"PNG"
