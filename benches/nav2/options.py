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
    common.add_argument("--footprint", default="", help="a polygon as Nav2 writes it, in place of the disc")
    common.add_argument("--turning-radius", type=float, default=0.0, help="above 0 the robot is a car")
    common.add_argument("--reverse-weight", type=float, help="lets the robot reverse, at this price")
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


def changes(arguments: argparse.Namespace) -> list[str]:
    """Those of Nav2's parameters that describe the robot, and then those of --set."""
    body = []
    if arguments.footprint:
        body += [f"{name}_costmap.footprint='{arguments.footprint}'" for name in ("global", "local")]
    if radius := arguments.turning_radius:
        body += [
            f"planner_server.GridBased.min_turning_radius={radius}",
            f"planner_server.GridBased.minimum_turning_radius={radius}",  # Smac's name for it
            "controller_server.FollowPath.use_rotate_to_heading=false",  # for Pursuit
            "controller_server.FollowPath.motion_model=Ackermann",  # and for MPPI
            f"controller_server.FollowPath.AckermannConstraints.min_turning_r={radius}",
        ]
    if weight := arguments.reverse_weight:
        body += [
            f"planner_server.GridBased.reverse_weight={weight}",
            f"planner_server.GridBased.reverse_penalty={weight}",  # for Smac
            "planner_server.GridBased.motion_model_for_search=REEDS_SHEPP",
            "planner_server.GridBased.allow_reverse_expansion=true",
            "controller_server.FollowPath.allow_reversing=true",  # for Pursuit
            "controller_server.FollowPath.use_rotate_to_heading=false",
            "controller_server.FollowPath.enforce_path_inversion=true",  # and for MPPI
            "controller_server.FollowPath.PreferForwardCritic.enabled=false",
            "controller_server.FollowPath.PathAngleCritic.mode=2",
            "controller_server.FollowPath.PathAlignCritic.use_path_orientations=true",
            "controller_server.FollowPath.GoalCritic.threshold_to_consider=0.5",
            "controller_server.FollowPath.PathFollowCritic.threshold_to_consider=0.5",
        ]
    return [*body, *arguments.set]
