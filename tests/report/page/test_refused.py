"""A test that the formulas predict, but that cannot be simulated, in a real browser."""

import pytest

from tests.helpers import write
from tests.report.page.conftest import explore
from tests.steps import Carried, config_here

pytestmark = pytest.mark.slow

CONFIG = """
series:
  lab:
    family: tstub
    file: lab.csv
    constants: {b: 100 mm, m: 40 mm, e: 40 mm, r: 12 mm, n_bolts: 2, bolt: M20, bolt_class: "8.8", steel: S275}
simulations:
  mine: {series: lab}
"""


@pytest.fixture
def index_html(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "config.yaml", CONFIG)
    write(tmp_path / "lab.csv", "specimen,t_f [mm],t_bp [mm],f_y_bp [MPa],F_test [kN]\nB1,12,8,275,200\nA1,12,,,150\n")
    return Carried(config_here(), tmp_path / "steps").write_page(tmp_path / "index.html")


def test_a_refused_simulation_gives_its_reason(page):
    page.click("nav >> text=Left out")
    assert "backing plate" in page.locator("#left-out td", has_text="Refused:").first.inner_text()
    explore(page, "model=en1993-method1&open=en1993-method1/lab/B1")
    assert "backing plate" in page.inner_text("#simulation")
