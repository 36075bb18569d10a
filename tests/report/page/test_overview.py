"""The overview, the findings and the tables of the shipped study's page, in a real browser."""

import copy
import re

import numpy as np
import pytest

from tests.report.page.conftest import cell, points
from tstubmodels.report.page.overview_grid import cell_of
from tstubmodels.report.tables.for_paper import PaperTables
from tstubmodels.report.tables.formats import lowest_gamma

in_a_browser = pytest.mark.slow


@pytest.fixture
def index_html(shipped_page):
    return shipped_page


def column(table, heading):
    place = table.locator("thead th").all_text_contents().index(heading)
    return table.locator(f"td:nth-child({place + 1})").all_text_contents()


@in_a_browser
def test_the_first_screen_names_a_model_for_each_connection_and_says_how_sure_that_is(page, shipped):
    cards = page.locator("#overview .card")
    assert cards.locator("h3").all_inner_texts() == ["T-stubs", "Web connections", "End-plate joints"]
    for card in cards.all():
        assert card.locator(".certainty").first.bounding_box()["y"] < 600
    tests = shipped.frame("predictions").query("origin == 'test' and quantity == 'resistance'")
    gamma = tests.loc[tests["model"] == "piluso-2001-stress-area", "gamma"]
    text = " ".join(cards.first.locator(".answer").first.inner_text().split())
    assert f"stress area Mean γ {gamma.mean():.2f}." in text
    assert f"from the tests: {100 * np.sqrt((np.log(gamma) ** 2).mean()):.0f} %" in text
    assert f"Unsafe in {(gamma < 1).sum()} of 23 tests; lowest γ {gamma.min():.2f}" in text
    assert "Not certain" in text and "only 2 programmes. A firm ranking needs 4" in text
    assert "the same 3 tests. There is none for: ultimate level" in cards.nth(1).inner_text()
    assert "stress area overestimates the resistance in Stevin" in page.inner_text("#headlines")
    cards.first.locator(".winner").first.click()
    page.wait_for_selector("#plot .point")
    assert len(points(page)) == 23


@in_a_browser
def test_the_words_are_plain_and_explained_in_place(page):
    for tab in ("Overview", "All findings", "Tables"):
        page.click(f"nav >> text={tab}")
        page.wait_for_selector(f"nav [aria-current] >> text={tab}")
        text = page.locator("section:visible").inner_text()
        assert not re.search(r"\b(score|scatter|cannot tell|lowest error)\b", text, re.IGNORECASE), tab
        assert "root mean square of ln γ" in text
    assert page.locator("#overview .terms dt").all_text_contents() == [
        "Typical deviation",
        "Test programme",
        "Lower bound",
    ]


@in_a_browser
def test_the_fill_shows_accuracy_and_the_mark_safety(page):
    def look(model, series):
        link = cell(page, model, series)
        colour = link.evaluate("link => getComputedStyle(link.parentNode).backgroundColor")
        return sum(map(int, re.findall(r"\d+", colour))), link.locator(".mark").inner_text()[0]

    best, far = look("piluso-2001-stress-area", "stevin-6-72-13"), look("zoetemeijer-service", "salerno")  # 0.95, 4.3
    assert best[0] < look("en1993-method1", "stevin-6-72-13")[0] < far[0]  # darker is nearer
    assert (best[1], far[1]) == ("▼", "✓")
    assert look("piluso-2001", "salerno") == (best[0], "▽")


@pytest.mark.parametrize(
    ("gamma", "lower_bound", "safety", "deviation"),
    [
        ([1.2, 0.5], [0, 1], "safe", "18 %"),  # ln 1.2
        ([1.25, 0.8], [0, 0], "mixed", "22 %"),
        ([0.9, 3], [0, 1], "unsafe", "11 %"),
        ([2, 2], [0, 0], "safe", "69 % (a factor of 2.0)"),
        ([0.9], [1], "", ""),
        ([1.1], [1], "safe", ""),
    ],
)
def test_a_cell_is_judged_by_the_tests_that_failed(gamma, lower_bound, safety, deviation):
    for is_strength in (True, False):
        found = cell_of(np.array(gamma), np.array(lower_bound, dtype=bool), is_strength)
        assert found["safety"] == (safety if is_strength else "") and found["deviation"].split() == deviation.split()


def test_an_unsafe_gamma_is_never_rounded_to_1():
    assert [lowest_gamma(gamma) for gamma in (0.994, 0.998, 0.9999, 1.001)] == ["0.99", "0.998", "0.999", "1.00"]


@in_a_browser
def test_back_returns_to_the_same_place_in_the_overview(page):
    link = cell(page, "en1993-joint", "delft-end-plates")
    link.scroll_into_view_if_needed()
    place = page.evaluate("scrollY")
    link.click()
    page.wait_for_selector("#plot .point")
    assert page.evaluate("scrollY") == 0 < place
    page.go_back()
    page.wait_for_function("place => scrollY == place", arg=place)


@in_a_browser
def test_every_empty_cell_has_a_reason(page):
    assert all(text.strip() for text in page.locator(".grid td").all_inner_texts())
    assert all(page.locator(".grid .empty button").evaluate_all("all => all.map(button => button.title)"))
    page.locator("[popovertarget='why/aisc-1978/alberta']").press("Enter")
    assert "needs inputs that are not given" in page.locator("[popover]:visible").inner_text()
    assert "does not predict the stiffness" in page.locator("[id='why/aisc360-prying/delft-tees']").text_content()


@in_a_browser
def test_tests_that_are_left_out_are_named_with_the_reason(page):
    page.locator("p", has_text="1 test of Texas, two lines; 3 tests of Toronto").locator("a").click()
    unused, partly = page.locator("#left-out .table").all()
    unused.locator("td").first.wait_for()
    reasons = dict(zip(column(unused, "Specimen"), column(unused, "Reason"), strict=True))
    assert len(reasons) == 114 - 104 and "needs only cope_depth (" in reasons["18-13"]
    partly.locator("input").fill("Alberta A1 AISC (1978)")
    [reason] = column(partly, "Reason")
    assert "depth" in reason and "eccentricity" in reason


@in_a_browser
def test_findings_are_short_and_name_the_quantity(page):
    page.click("nav >> text=All findings")
    table = page.locator("#findings .table")
    table.locator("td").first.wait_for()
    rows = list(zip(*(column(table, heading) for heading in ("Model", "Series", "Quantity")), strict=True))
    assert len(set(rows)) == len(rows) and ("Piluso et al. (2001)", "Stevin 6-72-13", "resistance") in rows
    texts = page.locator("#findings :is(p, td), #headlines li").all_text_contents()
    assert max(len(sentence) for text in texts for sentence in text.split(". ")) < 250


@in_a_browser
def test_an_exact_tie_names_every_model(page, shipped, tmp_path):
    """Methods 1 and 2 differ only in the resistance. Without the fitted model, they share the best stiffness."""
    ranking = shipped.frame("ranking").query("model.str.match('en1993-method.$') and quantity == 'stiffness'")
    tied = copy.copy(shipped)
    tied.tables = shipped.tables | {"ranking": PaperTables(shipped.titles).ranking("ranking", "", ranking)}
    page.goto(tied.write_page(tmp_path / "index.html").as_uri())
    answer = page.locator("#overview .answer")
    assert answer.locator(".winner").all_inner_texts() == ["EN 1993-1-8, method 1", "EN 1993-1-8, method 2"]
    assert answer.locator(".certainty").inner_text() == "No difference"
    assert set(tied.tables["ranking"].shown["Significantly worse"]) == {"–"}


@in_a_browser
def test_the_ranking_fits_into_1280_pixels(page):
    page.click("nav >> text=Tables")
    box = page.locator(".table[data-name=ranking] .scroll")
    assert box.locator("thead th").last.inner_text() == "Notes"
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")


@in_a_browser
@pytest.mark.parametrize(
    ("typed", "found", "not_found"),
    [
        ("method 1", "EN 1993-1-8, method 1\t23", "EN 1993-1-8, method 2\t21"),
        ("METHOD 1", "method 1, assume prying", "method 12"),
        ("piluso salerno", "Salerno\tPiluso et al. (2001)", "Stevin\tPiluso et al. (2001)"),
        ("piluso 2001", "Piluso et al. (2001)", "Piluso"),
        ("salerno, 4", "Salerno\t4", "Salerno\t14\t1.4\t4.5"),
        ("salerno, 1", "Salerno\t1\tEN 1993-1-8, method 1", "Salerno\t8\tEN 1993-1-8, method 1"),
        ("Salerno 8", "Salerno\t8\tEN 1993-1-8", "Salerno\t1\tEN 1993-1-8"),
        ("method 1", "Salerno\t2\tEN, method 1", "Salerno\t1\tEN, method 2\t1"),
        ("Tong 1", "1985 Tong\t1985 Tong Test 1\tmethod 2", "1985 Tong\t1985 Tong Test 12\tmethod 1"),
        ("T2", "Stevin\tHE240B-T20", "Stevin\tT17"),
        ("18-1", "18-1\t", "18-11\t"),
        ("1.2", "1.25", "11.2"),
        ("(a+b)*", "x (a+b)* y", "aab"),
    ],
)
def test_the_terms_of_a_filter(page, typed, found, not_found):
    script = "([typed, texts]) => texts.map(text => filterPatterns(typed).every(pattern => pattern.test(text)))"
    assert page.evaluate(script, [typed, [found, not_found]]) == [True, False]


@in_a_browser
def test_filtering_for_method_1_does_not_find_method_2(page):
    page.click("nav >> text=Tables")
    table = page.locator(".table[data-name=ranking]")
    table.locator("input").fill("method 1")
    assert len(column(table, "Model")) >= 3 and all("method 1" in title for title in column(table, "Model"))


@in_a_browser
@pytest.mark.parametrize("heading", ["printed", "ours"])
def test_columns_of_numbers_and_modes_sort_by_value(page, heading):
    page.click("nav >> text=Verification")
    page.click("text=Every printed value")
    table = page.locator("#verification details .table")
    table.locator("input").fill("salerno")
    for is_descending in (False, True):
        table.get_by_role("button", name=heading, exact=True).click()
        texts = [text.replace(",", ".") for text in column(table, heading)]
        numbers = [float(text) for text in texts if text[:1].isdigit()]
        assert 50 < len(numbers) < len(texts) and numbers == sorted(numbers, reverse=is_descending)
        assert all(text[:1].isdigit() for text in texts[: len(numbers)])
