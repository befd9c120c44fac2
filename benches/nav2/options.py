"""The options that both benchmarks take."""

import argparse
from pathlib import Path

from stack import PLANNERS

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples" / "warehouse" / "map.yaml"


def parser(description: str | None) -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(description=description)
    common.add_argument("--map", type=Path, default=EXAMPLE, help="a map_server file (default: the example)")
    common.add_argument("--planners", nargs="+", choices=PLANNERS, default=["navfn", "hstar"])
    common.add_argument("--seed", type=int, default=1, help="for the random places")
    common.add_argument("--output", type=Path, default=ROOT / "target" / "nav2", help="for logs and pictures")
    common.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NODE.NAME=VALUE",
        help="changes one of Nav2's parameters, such as planner_server.GridBased.alpha=5",
    )
    return common
