"""What a reader does with the page of the shipped study: sort, filter, reload, go back and follow links."""

import re

import pytest

from tests.report.page.conftest import explore, points

pytestmark = pytest.mark.slow


@pytest.fixture
def index_html(shipped_page):
    return shipped_page


def cells(table, number):
    return table.locator(f"tbody td:nth-child({number})").all_inner_texts()


@pytest.mark.parametrize(
    ("tab", "fold", "name"),
    [("Tables", "Each programme", "summary-by-programme"), ("Series", "Salerno", "ratios-salerno")],
)
def test_a_reload_and_back_keep_the_sort_the_filter_the_fold_and_the_place(page, tab, fold, name):
    page.click(f"nav >> text={tab}")
    page.locator("section:visible summary", has_text=re.compile(f"^{fold}$")).click()
    table = page.locator(f".table[data-name={name}]")
    table.locator("input").fill("resistance")
    table.locator("th.n button").nth(1).dblclick()
    page.evaluate("scrollTo(0, 120)")
    before = table.inner_text(), page.evaluate("scrollY")
    page.reload()
    assert (table.inner_text(), page.evaluate("scrollY")) == before and before[1] == 120
    page.goto("data:text/plain,a figure")
    page.go_back()
    assert (table.inner_text(), page.evaluate("scrollY")) == before
    assert table.locator("input").input_value() == "resistance" and table.locator("[aria-sort=descending]").count() == 1


def test_the_explorer_sorts_by_the_exact_gamma_and_keeps_the_order(page, shipped):
    rows = shipped.frame("predictions").query("series == 'parametric' and model == 'fitted-tstub'")
    rows = rows[rows["quantity"] == "plastic_resistance"].sort_values("gamma")
    assert rows["gamma"].round(2).duplicated().any()
    explore(page, "quantity=plastic_resistance&model=fitted-tstub&series=parametric")
    page.locator("#chosen").get_by_role("button", name="γ", exact=True).click()
    page.reload()
    assert cells(page.locator("#chosen"), 2) == list(rows["specimen"])
    unsafe = cells(page.locator("#chosen"), 7)[: (rows["gamma"] < 1).sum()]
    assert max(float(text.lstrip("≥")) for text in unsafe) < 1


def test_a_table_of_ratios_sorts_by_the_exact_gamma(page, shipped):
    rows = shipped.frame("predictions").query("series == 'parametric' and quantity == 'resistance'")
    rows = rows[rows["model"] == "en1993-ultimate"].sort_values("gamma")
    page.click("nav >> text=Series")
    page.evaluate("document.querySelector('[data-name=ratios-parametric]').closest('details').open = true")
    table = page.locator(".table[data-name=ratios-parametric]")
    table.get_by_role("button", name=shipped.titles.model("en1993-ultimate"), exact=True).click()
    listed = [
        name for quantity, name in zip(cells(table, 1), cells(table, 2), strict=True) if quantity == "Resistance (kN)"
    ]
    assert len(listed) > 30 and listed == list(rows["specimen"])[: len(listed)]


def test_a_filter_finds_the_names_of_the_config(page):
    page.click("nav >> text=Tables")
    table = page.locator(".table[data-name=ranking]")
    table.locator("input").fill("en1993-method1")
    assert "method 1" in table.inner_text() and "method 2" not in table.inner_text()
    explore(page, "model=en1993-method1&model=en1993-method2&series=stevin-6-72-13&filter=en1993-method1 T2")
    assert {model for model, _, _ in points(page)} == {"en1993-method1"} and len(points(page)) == 6


def test_each_winner_opens_the_tests_of_its_card(page):
    page.click("nav >> text=All findings")
    cards = page.locator("#findings .answer")
    links = [(card.locator(".winner").first.get_attribute("href"), card.inner_text()) for card in cards.all()]
    assert len(links) > 5
    for link, text in links:
        explore(page, link.partition("?")[2])
        _, count, mean, *_ = page.locator("#chosen-statistics td").all_inner_texts()
        assert re.search(rf"on (the )?{count} tests", text) and f"Mean γ {mean}." in text


def test_a_level_has_one_name(page):
    text = page.content()
    assert "Ultimate level" in text and "Strength at failure" not in text


def test_a_colour_means_one_mode(page, shipped):
    rows = shipped.frame("predictions").query("family == 'tstub' and quantity == 'resistance' and origin == 'test'")
    explore(page, "colour=mode&" + "&".join(f"model={name}" for name in rows["model"].unique()))
    traces = page.evaluate("byId('plot').data.map(trace => [trace.marker.color, trace.customdata])")
    mechanism = dict(zip(rows["model"] + "/" + rows["series"] + "/" + rows["specimen"], rows["mechanism"], strict=True))
    assert len({colour for colour, _ in traces}) == len(traces) > 7
    assert all(len({mechanism[name] for name in names}) == 1 for _, names in traces)


def test_every_assumed_input_of_a_joint_has_a_value(page, shipped):
    rows = shipped.frame("predictions").query(
        "family == 'joint' and origin == 'test' and not model.str.contains('calculix')"
    )
    rows = rows[rows["not_measured"].str.contains("assumed")].drop_duplicates("model")
    assert len(rows)
    for row in rows.itertuples():
        explore(page, f"quantity={row.quantity}&model={row.model}&open={row.model}/{row.series}/{row.specimen}")
        assert set(re.findall(r"(\w+) \(assumed\)", row.not_measured)) <= set(cells(page.locator("#inputs"), 1))
