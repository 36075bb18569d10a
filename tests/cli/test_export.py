"""`tstub export opensees`, with the springs loaded in OpenSees itself."""

import importlib.util
import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from tests.families.joint.test_en1993 import FLUSH, JOINT, P398
from tests.helpers import INCH, KIP, T_STUB, documented, one, program, write, write_cases
from tstubmodels import predict_curve

CASES = [JOINT, FLUSH | {"configuration": "splice", "t_p": 25}, JOINT | {"t_p": 10}, FLUSH]
# A spring between a fixed node and a free one, which is turned to each rotation in turn.
PUSH = """
import json
for tag, rotations in enumerate(json.load(open("rotations.json")), start=1):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    exec(open("springs.py", encoding="utf-8").read())
    ops.node(1, 0, 0); ops.node(2, 0, 0); ops.fix(1, 1, 1, 1); ops.fix(2, 1, 1, 0)
    ops.element("zeroLength", 1, 1, 2, "-mat", tag, "-dir", 6)
    ops.timeSeries("Path", 1, "-time", *range(len(rotations) + 2), "-values", 0, *rotations, 0)
    ops.pattern("Plain", 1, 1); ops.sp(2, 3, 1.0)
    ops.constraints("Penalty", 1e18, 1e18); ops.system("BandGeneral"); ops.numberer("Plain")
    ops.test("NormDispIncr", 1e-10, 20); ops.algorithm("Newton"); ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    moments = []
    for _ in rotations:
        assert ops.analyze(1) == 0
        moments.append(ops.eleForce(1, 6))
    print(json.dumps(moments))
"""


# The same spring under displacement control, in a model with 2 or 3 dimensions.
TURN = """
dimensions, freedoms, turned = {}
ops.model("basic", "-ndm", dimensions, "-ndf", freedoms)
column_node, beam_node = 1, 2
for node in (1, 2):
    ops.node(node, *[0] * dimensions)
ops.fix(1, *[1] * freedoms); ops.fix(2, *[1] * (freedoms - 1), 0)
{}
ops.timeSeries("Linear", 1); ops.pattern("Plain", 1, 1); ops.load(2, *[0] * (freedoms - 1), 1)
ops.constraints("Plain"); ops.system("UmfPack"); ops.numberer("Plain"); ops.test("NormDispIncr", 1e-10, 20)
ops.algorithm("Newton"); ops.integrator("DisplacementControl", 2, turned, 0.0005); ops.analysis("Static")
assert ops.analyze(120) == 0
print(ops.nodeDisp(2, turned), ops.getLoadFactor(1))
"""


def materials(text):
    """The corners of each spring, as rows of rotation and moment."""
    parts, springs = {}, []
    for kind, tag, numbers in re.findall(r'^ops\.uniaxialMaterial\("(\w+)", (\d+), (.*)\)$', text, re.M):
        parts[int(tag)] = [*map(float, numbers.split(", ")), np.inf]
        if kind == "Parallel":
            assert int(tag) == len(springs) + 1
            k, x = np.transpose([parts[int(part)][:2] for part in numbers.split(", ")])
            springs.append(np.array([(at, (k * np.minimum(x, at)).sum()) for at in x[:-1]]))
    return springs


def in_opensees(script):
    if not importlib.util.find_spec("openseespy"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs openseespy")
    command = [sys.executable, "-c", "import openseespy.opensees as ops" + script]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def comments(text):
    return " ".join(line[2:] for line in text.splitlines() if line.startswith("# "))


def errors_in_opensees(springs, model, cases):
    """For each case, the greatest relative difference from the model's curve, and from its end value far beyond it.

    Each rotation is held for one more step.
    """
    curves = [predict_curve(model, case) for case in cases]
    write("springs.py", springs)
    write("rotations.json", json.dumps([np.repeat([*c["rotation"][0, 1:], 0.9, 1.5], 2).tolist() for c in curves]))
    expected = (np.pad(curve["moment"][0, 1:], (0, 2), "edge").repeat(2) / 1e6 for curve in curves)
    found = map(json.loads, in_opensees(PUSH).splitlines())
    return [np.abs(moments / of_model - 1).max() for moments, of_model in zip(found, expected, strict=True)]


@pytest.mark.parametrize(("model", "most_points"), [("en1993-joint", 4), ("francavilla-joint-curve", 12)])
def test_opensees_gives_back_the_curve(tstub, folder, model, most_points):
    out = tstub("export", "opensees", model, write_cases("joints.csv", "joint", *CASES))[1]
    assert max(errors_in_opensees(out, model, CASES)) < 0.02
    for points in materials(out):
        slopes = np.divide(*np.diff(points, axis=0, prepend=0).T[::-1])
        assert len(points) <= most_points and (np.diff(slopes) < 0).all()


@pytest.mark.parametrize("space", [(2, 3, 3), (3, 6, 6)])
def test_the_manuals_spring_turns_past_its_greatest_moment(tstub, folder, space):
    write("springs.py", tstub("export", "opensees", "en1993-joint", write_cases("joints.csv", "joint", FLUSH))[1])
    manual = documented("joints-in-frames.md", "python").partition("ops.equalDOF")[0]
    rotation, moment = map(float, in_opensees(TURN.format(space, manual)).split())
    assert (rotation, moment) == approx((0.06, one("en1993-joint", FLUSH)["moment"] / 1e6), rel=1e-3)


def test_a_curve_that_stiffens_gets_a_warning_with_the_true_difference(tstub, folder):
    """This curve has a dip that no spring with a falling slope can follow."""
    case = FLUSH | {"eps_u": 0.729}
    _, out, err = tstub("export", "opensees", "piluso-joint-curve", write_cases("joints.csv", "joint", case))
    (error,) = errors_in_opensees(out, "piluso-joint-curve", [case])
    assert error > 0.02 and f"(specimen A): the spring differs from the curve by up to {100 * error:.1f} %" in err


def test_units_and_tcl(tstub, folder):
    command = ("export", "opensees", "en1993-joint-method2", write_cases("C1\\", "joint", P398))
    (metric,), (imperial,) = (materials(tstub(*command, *units)[1]) for units in ((), ("--units", "kip*in")))
    assert round(metric[-1, 1]) == 416  # SCI P398
    assert imperial == approx(metric * [1, 1e6 / (KIP * INCH)], rel=1e-6)
    write("springs.tcl", "proc uniaxialMaterial args {puts $args}\n" + tstub(*command, "--tcl")[1])
    words = subprocess.run([program("tclsh"), "springs.tcl"], capture_output=True, text=True, check=True).stdout.split()
    in_python = re.findall(r"^ops\.uniaxialMaterial\((.*)\)$", tstub(*command)[1], re.M)
    assert words == ", ".join(in_python).replace('"', "").split(", ") and "Parallel" in words


def test_the_comments_say_what_the_spring_is_not(tstub, folder):
    write_cases("joints.csv", "joint", JOINT, JOINT | {"configuration": "two-sided", "N_beam": 2e5})
    _, out, err = tstub("export", "opensees", "en1993-joint", "joints.csv")
    top, first, second = map(comments, out.split("\n\n"))
    assert "Model: en1993-joint" in top and "stiffness 1.66 (CoV 93 %)" in top and "capacity is NOT known" in top
    assert "shear is included" in first and "shear is not included" in second and "Assumed inputs: grip" in first
    assert "Outside the model's range" in second and "row 3 (specimen B): outside the model's range" in err
    write("config.yaml", "models: {variants: {mine: {model: en1993-joint, options: {tstub: en1993-method2}}}}")
    assert "The error of this model is not recorded" in tstub("export", "opensees", "mine", "joints.csv")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("fitted-joint", "joints.csv"), "gives no moment–rotation curve. Choose from: en1993-joint,"),
        (("piluso-2001", "tstubs.csv"), "gives no moment–rotation curve"),
        (("en1993-joint", "joints.csv", "--units", "kN"), "--units: 'kN' is not a unit of moment"),
        (("en1993-joint", "joints.csv"), "joints.csv, row 3 (specimen B): en1993-joint needs t_p"),
    ],
)
def test_a_bad_request_prints_no_spring(tstub, folder, arguments, message):
    write_cases("joints.csv", "joint", JOINT, JOINT | {"t_p": None})
    write_cases("tstubs.csv", "tstub", T_STUB)
    code, out, err = tstub("export", "opensees", *arguments)
    assert (code, out) == (1, "") and message in err
