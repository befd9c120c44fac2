"""Drives a simulated robot under the sourced Nav2, with each planner on the same drives."""

import argparse
import json
import multiprocessing
import os
from pathlib import Path

import numpy as np
import yaml

import measures
import options
import picture
import slow_zone
from drive import Chauffeur, Drive, Record, Surprise
from places import roomy_points
from simulator.floor import Floor
from stack import SERVERS, Stack, parameters

CONTROLLERS = yaml.safe_load(Path(__file__).with_name("controllers.yaml").read_text())


def chosen_drives(arguments: argparse.Namespace, floor: Floor) -> list[Drive]:
    file = arguments.drives
    if not file and not arguments.random and arguments.map == options.EXAMPLE:
        file = Path(__file__).with_name("warehouse.yaml")
    if file:
        drives = [
            Drive(name, **{**fields, "surprises": [Surprise(**one) for one in fields.get("surprises", [])]})
            for name, fields in yaml.safe_load(file.read_text()).items()
        ]
        return [drive for drive in drives if not arguments.only or drive.name in arguments.only]
    rng = np.random.default_rng(arguments.seed)
    pairs = roomy_points(floor, rng, 2 * (arguments.random or 5), 0.35).reshape(-1, 2, 2).tolist()
    return [
        Drive(f"random {number}", [*start, rng.uniform(-np.pi, np.pi)], [goal])
        for number, (start, goal) in enumerate(pairs, 1)
    ]


def run(arguments: argparse.Namespace, planner: str) -> tuple[Floor, list[Drive], list[Record]]:
    # The planners drive at the same time, each in a ROS domain of its own.
    domain = int(os.environ.get("ROS_DOMAIN_ID", 0)) + arguments.planners.index(planner)
    os.environ["ROS_DOMAIN_ID"] = str(domain)
    changes = options.changes(arguments)
    if controller := CONTROLLERS.get(arguments.controller):
        changes.insert(0, f"controller_server.FollowPath={json.dumps(controller)}")
    if arguments.slow_zone:
        changes[:0] = slow_zone.CHANGES
    if arguments.smoother:
        arguments.tree = Path(__file__).with_name("smoothed.xml")
    if arguments.tree:
        changes.insert(0, f"bt_navigator.default_nav_to_pose_bt_xml={arguments.tree.resolve()}")
    settings, folder = parameters(planner, changes), arguments.output / planner
    optional = {"amcl": arguments.amcl, "smoother_server": arguments.smoother}
    optional |= dict.fromkeys(["velocity_smoother", "collision_monitor"], arguments.monitor)
    servers = [server for server in SERVERS if optional.get(server, True)]
    node = None
    if arguments.node is not None:
        node = ["--params-file", str(options.ROOT / "config" / "nav2.yaml")]
        node += [word for change in arguments.node for word in ("-p", change)]
    with Stack(arguments.map, settings, folder, servers, "", arguments.composed, node) as stack:
        stack.robot.footprint = np.array(yaml.safe_load(arguments.footprint) or [])
        stack.robot.turning_radius = arguments.turning_radius
        drives, chauffeur, records = chosen_drives(arguments, stack.floor), Chauffeur(stack), []
        if arguments.slow_zone:
            slow_zone.publish(stack, arguments.slow_zone)
        for drive in drives:
            records.append(chauffeur.drive(drive))
            print(row(drive.name, planner, records[-1:], stack.floor), flush=True)
            for told, _ in records[-1].progress[-1:]:
                print(f"  {told.message}", flush=True)
            if arguments.slow_zone:
                print(f"  {slow_zone.speeds(records[-1], arguments.slow_zone)}", flush=True)
            if waits := measures.waits(records[-1]):
                seconds, metres, radians = max(waits)
                print(f"  {len(waits)} waits; the longest took {seconds:.0f} s,", end=" ")
                print(f"in which the robot moved {metres:.2f} m and turned {radians:.2f} rad", flush=True)
        return stack.floor, drives, records


def root_mean_square(values: list[float]) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def row(name: str, planner: str, records: list[Record], floor: Floor) -> str:
    reactions = [seconds for record in records for seconds in measures.reactions(record)]
    strayed = [measures.strayed(record) for record in records if record.taught]
    off = [gap for record in records if record.taught for gap in measures.off_the_line(record)]
    cells = [
        f"{sum(record.arrived for record in records)}/{len(records)}",
        f"{sum(record.seconds for record in records):.1f}",
        f"{sum(map(measures.length, records)):.1f}",
        f"{min(record.least_gap for record in records):.2f}",
        f"{max(strayed):.2f}" if strayed else "",
        *(f"{measure(off):.3f}" if off else "" for measure in (np.mean, root_mean_square, max)),
        sum(measures.flips(record, floor) for record in records),
        sum(record.recoveries for record in records),
        sum(record.crossings for record in records),
        f"{np.median(reactions):.2f}" if reactions else "",
    ]
    return f"{name:18}{planner:8}" + "".join(f"{cell:>11}" for cell in cells)


def main() -> None:
    parser = options.parser(__doc__)
    parser.add_argument("--drives", type=Path, help="a file like warehouse.yaml")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="some of that file's drives")
    parser.add_argument("--random", type=int, metavar="COUNT", help="drives between random places instead")
    parser.add_argument("--controller", choices=CONTROLLERS, help="in place of the stock one")
    parser.add_argument("--tree", type=Path, help="a behaviour tree, in place of the stock one")
    parser.add_argument(
        "--node", nargs="*", metavar="NAME:=VALUE", help="runs hstar's node, for --tree to ask"
    )
    parser.add_argument("--composed", action="store_true", help="all servers in one container")
    parser.add_argument(
        "--amcl", action="store_true", help="in place of perfect localisation, on odometry that is 2%% off"
    )
    parser.add_argument("--smoother", action="store_true", help="passes each path through Nav2's smoother")
    parser.add_argument(
        "--monitor", action="store_true", help="adds the velocity smoother and collision monitor"
    )
    parser.add_argument(
        "--slow-zone",
        nargs=4,
        type=float,
        metavar=("LEFT", "BOTTOM", "RIGHT", "TOP"),
        help="a speed filter's",
    )
    arguments = parser.parse_args()

    headings = [
        "arrived",
        "seconds",
        "metres",
        "least gap",
        "strayed",
        "mean off",
        "rms off",
        "most off",
        "flips",
        "recoveries",
        "crossings",
        "reaction",
    ]
    print(f"{'drive':18}{'planner':8}" + "".join(f"{heading:>11}" for heading in headings), flush=True)
    with multiprocessing.get_context("spawn").Pool(len(arguments.planners), maxtasksperchild=1) as pool:
        runs = pool.starmap(run, [(arguments, planner) for planner in arguments.planners], chunksize=1)
    floor, drives, _ = runs[0]
    records = {planner: one[2] for planner, one in zip(arguments.planners, runs, strict=True)}
    for planner in records:
        print(row("all", planner, records[planner], floor))
    (arguments.output / "trails.svg").write_text(picture.draw(floor, drives, records))
    print(f"The trails are in {arguments.output / 'trails.svg'}")


if __name__ == "__main__":
    main()
