"""Sends the example reference to a running node, and prints the routes that it publishes."""

import csv
import sys
from pathlib import Path

from hstar.msg import RouteSet

from driver import Driver, path


def main(root: Path) -> int:
    example = root / "examples" / "warehouse"
    with (example / "reference.csv").open() as file:
        points = [(float(row["x"]), float(row["y"])) for row in csv.DictReader(file)]

    files = [f"{root}/config/{name}.yaml" for name in ("hstar", "demo")]
    with Driver("--params-file", files[0], "--params-file", files[1], map_file=example / "map.yaml") as node:
        node.publish("reference_path", path(points))
        result = node.routes()
    if result.status != RouteSet.OK:
        print(f"planning failed: {result.message}", file=sys.stderr)
        return 1

    print(f"hstar_node planned among {result.holes} obstacles in {result.plan_ms:.1f} ms:")
    for index, route in enumerate(result.routes):
        print(
            f"  {'alternative' if index else 'answer':<12}{route.length:6.2f} m, "
            f"{len(route.other_side)} obstacles on the other side, "
            f"best for alpha {route.alpha_min:.2f} to {route.alpha_max:.2f}"
        )
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
