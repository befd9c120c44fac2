"""An SVG of the trails, with a panel for each drive."""

from html import escape

import numpy as np

import svg
from drive import Drive, Record
from simulator.floor import Floor

COLOURS = {"hstar": svg.GREEN, "navfn": svg.ORANGE, "smac": "#cc79a7"}
PANEL = 420  # pixels
BORDER = 1.5  # metres round the trails


def draw(floor: Floor, drives: list[Drive], records: dict[str, list[Record]]) -> str:
    columns = min(3, len(drives))
    width, height = PANEL * columns, PANEL * -(-len(drives) // columns)
    parts = [f"<defs>{svg.map_image(floor)}</defs>"]
    for index, drive in enumerate(drives):
        row, column = divmod(index, columns)
        runs = {planner: all_records[index] for planner, all_records in records.items()}
        parts.append(f'<g transform="translate({PANEL * column} {PANEL * row})">{panel(drive, runs)}</g>')
    return svg.document(width, height, "".join(parts))


def panel(drive: Drive, runs: dict[str, Record]) -> str:
    trails = {planner: np.array(record.trail)[::2, :2] for planner, record in runs.items()}
    goals = [goal[:2] for goal in drive.goals]
    shown = np.vstack([*trails.values(), goals, *drive.reference])
    bounds = (*(shown.min(axis=0) - BORDER), *(shown.max(axis=0) + BORDER))
    scene = ['<use href="#map"/>', svg.line(drive.reference, svg.GREY, style=svg.DASHED)]
    scene += [svg.rectangle(surprise.box, svg.BLUE) for surprise in drive.surprises]
    scene += [svg.line(trail, COLOURS[planner]) for planner, trail in trails.items()]
    scene += [f'<circle cx="{x}" cy="{y}" r=".12"/>' for x, y in goals]
    legend = "".join(
        f'<tspan dx="10" fill="{COLOURS[planner]}">{planner} {record.seconds:.0f} s'
        f"{'' if record.arrived else ', failed'}</tspan>"
        for planner, record in runs.items()
    )
    title = f'<text x="8" y="18">{escape(drive.name)}{legend}</text>'
    return title + svg.view(bounds, (8, 26, PANEL - 16, PANEL - 34), "".join(scene))
