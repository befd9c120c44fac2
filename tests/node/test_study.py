"""The manual's page on the paper's method, followed as it is written."""

import json
import re
import shlex
import subprocess
from pathlib import Path

import yaml
from visualization_msgs.msg import MarkerArray

from world import is_ok, set_parameter

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/study.md").read_text()
STEPS = re.findall(r"^ros2 param set /hstar (\w+) (\S+) +# ([\d.]+) m, (\d+) on the other side$", PAGE, re.M)


def figures(route):
    return f"{route.length:.1f}", str(len(route.other_side))


def test_each_step_gives_the_route_that_the_page_promises(start):
    example = ROOT / "examples/warehouse"
    files = {"map_file": example / "map.yaml", "reference_file": example / "reference.csv"}
    node = start("--params-file", str(ROOT / "config/paper.yaml"), **files)
    drawn = node.listen("hstar/markers", MarkerArray)
    node.routes(is_ok)
    node.until(lambda: drawn and "mesh" in {one.ns for one in drawn[-1].markers})

    assert len(STEPS) == PAGE.count("ros2 param set") and len({step[3] for step in STEPS}) >= 3
    for name, value, metres, obstacles in STEPS:
        assert set_parameter(node, name, yaml.safe_load(value)).successful
        node.routes(lambda got, wanted=(metres, obstacles): is_ok(got) and figures(got.routes[0]) == wanted)
    assert "overridden" not in node.log()
    assert "use exact" in set_parameter(node, "algorithm", "blk").reason


def test_its_command_gives_the_figures_of_a_study(tmp_path):
    for folder in ("config", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    command = re.search(r"^hstar plan[^`]+", PAGE, re.M)[0].replace("\\\n", "")
    plan = json.loads(subprocess.check_output(shlex.split(command), cwd=tmp_path))
    assert (plan["algorithm"], plan["alpha"]) == ("prhstar", 4)
    assert len(plan["reference_projection"]) == len(plan["routes"][0]["projection"]) == plan["stats"]["holes"]
    assert 'class="mesh"' in (tmp_path / "study.svg").read_text()
