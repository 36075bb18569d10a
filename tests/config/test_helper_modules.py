"""A user's model may import the user's other modules, and an edit of any of them changes the model's digest."""

import os
import subprocess
import sys

import pytest

from tests.helpers import edit, write
from tstubmodels import InputError, predict
from tstubmodels.cache.digests import model_digest
from tstubmodels.config.catalogue import catalogue
from tstubmodels.config.sections.models import Models

MODEL = """
from tstubmodels import Model
{at_the_top}

def resistance(t_f):
    {inside}
    return dict(resistance=factor() * t_f)

MODEL = Model("mine", "tstub", "ultimate", "none", resistance)
"""
FACTOR = "def factor():\n    return 100\n"
LAYOUTS = {
    "a module": ("from steel import factor", "", {"steel.py": FACTOR}),
    "an import inside the function": ("", "from steel import factor", {"steel.py": FACTOR}),
    "a helper's helper": ("from a import factor", "", {"a.py": "from steel import factor", "steel.py": FACTOR}),
    "a plain folder": ("from lab.steel import factor", "", {"lab/steel.py": FACTOR}),
    "a re-export": (
        "from lab import factor",
        "",
        {"lab/__init__.py": "from .inner.a import factor", "lab/inner/a.py": "from ..steel import *"}
        | {"lab/inner/__init__.py": "", "lab/steel.py": FACTOR},
    ),
}


def mine(*files):
    return catalogue(Models(files=list(files or ["models/mine.py"])))["mine"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_edit_of_a_helper_changes_result_and_digest(folder, layout):
    at_the_top, inside, helpers = LAYOUTS[layout]
    write("models/mine.py", MODEL.format(at_the_top=at_the_top, inside=inside))
    for name, text in helpers.items():
        write(f"models/{name}", text)
    digests = set()
    for old, new in (("100", "100"), ("100", "200"), ("200", "300")):  # the same size and time
        edit(next(folder.rglob("steel.py")), old, new)
        assert predict(mine(), {"t_f": 2})["resistance"] == [2 * int(new)]
        digests.add(model_digest(mine()))
    assert len(digests) == 3 and not list(folder.rglob("__pycache__"))


def test_an_error_in_a_helper_names_its_file_and_line(folder):
    write("models/mine.py", MODEL.format(at_the_top="from steel import factor", inside=""))
    for text in ("\n\n1 / 0", "\n\ndef ("):
        write("models/steel.py", text)
        with pytest.raises(InputError, match=r"^models.steel.py, line 3: \w+Error"):
            mine()


def test_two_helpers_of_one_name_are_refused(folder):
    for place in ("a", "b"):
        write(f"{place}/mine.py", MODEL.format(at_the_top="from steel import factor", inside=""))
        write(f"{place}/steel.py", FACTOR)
    with pytest.raises(InputError, match="under the same name"):
        mine("a/mine.py", "b/mine.py")


@pytest.mark.parametrize("home", ["site-packages", "checkout"])
@pytest.mark.parametrize("is_plug_in", [True, False])
@pytest.mark.slow
def test_helpers_on_pythons_path_are_in_the_digest(tmp_path, home, is_plug_in):
    library = tmp_path / home
    write(library / "lab/__init__.py", "from .steel import factor")
    write(library / "lab/steel.py", FACTOR)
    model = MODEL.format(at_the_top="from . import factor" if is_plug_in else "from lab.steel import factor", inside="")
    write(library / "lab/models.py" if is_plug_in else tmp_path / "mine.py", model)
    if is_plug_in:
        write(library / "lab-1.dist-info/METADATA", "Name: lab\nVersion: 1\n")
        write(library / "lab-1.dist-info/entry_points.txt", "[tstubmodels.models]\nlab = lab.models\n")
    code = f"""
from tstubmodels.config.catalogue import Models, catalogue
from tstubmodels.cache.digests import model_digest
print(model_digest(catalogue(Models(files={[] if is_plug_in else ["mine.py"]}))["mine"]))
"""

    def digest():
        environment = os.environ | {"PYTHONPATH": str(library)}
        return subprocess.check_output([sys.executable, "-B", "-c", code], env=environment, cwd=tmp_path)

    before = digest()
    edit(library / "lab/steel.py", "100", "200")
    assert digest() != before
