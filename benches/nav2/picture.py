"""An SVG of the trails, with a panel for each drive."""

import base64
import struct
import zlib
from html import escape

import numpy as np

from drive import Drive, Record
from floor import Array, Floor

COLOURS = {"hstar": "#009e73", "navfn": "#d55e00", "smac": "#cc79a7"}
PANEL = 420  # pixels
BORDER = 1.5  # metres round the trails


def draw(floor: Floor, drives: list[Drive], records: dict[str, list[Record]]) -> str:
    columns = min(3, len(drives))
    width, height = PANEL * columns, PANEL * -(-len(drives) // columns)
    parts = [f'<rect width="{width}" height="{height}" fill="white"/><defs>{map_image(floor)}</defs>']
    for index, drive in enumerate(drives):
        row, column = divmod(index, columns)
        runs = {planner: all_records[index] for planner, all_records in records.items()}
        parts.append(f'<g transform="translate({PANEL * column} {PANEL * row})">{panel(drive, runs)}</g>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'font-family="DejaVu Sans, sans-serif" font-size="13">{"".join(parts)}</svg>\n'
    )


def panel(drive: Drive, runs: dict[str, Record]) -> str:
    trails = {planner: np.array(record.trail)[::2, :2] for planner, record in runs.items()}
    goals = [goal[:2] for goal in drive.goals]
    shown = np.vstack([*trails.values(), goals, *drive.reference])
    (left, bottom), (right, top) = shown.min(axis=0) - BORDER, shown.max(axis=0) + BORDER
    scene = ['<use href="#map"/>', line(drive.reference, "#6e6e78", 'stroke-dasharray=".2 .15"')]
    for x0, y0, x1, y1 in (surprise.box for surprise in drive.surprises):
        scene.append(f'<rect x="{x0}" y="{y0}" width="{x1 - x0}" height="{y1 - y0}" fill="#0072b2"/>')
    scene += [line(trail, COLOURS[planner]) for planner, trail in trails.items()]
    scene += [f'<circle cx="{x}" cy="{y}" r=".12"/>' for x, y in goals]
    legend = "".join(
        f'<tspan dx="10" fill="{COLOURS[planner]}">{planner} {record.seconds:.0f} s'
        f"{'' if record.arrived else ', failed'}</tspan>"
        for planner, record in runs.items()
    )
    return (
        f'<text x="8" y="18">{escape(drive.name)}{legend}</text>'
        f'<svg x="8" y="26" width="{PANEL - 16}" height="{PANEL - 34}" '
        f'viewBox="{left} {-top} {right - left} {top - bottom}">'
        f'<g transform="scale(1 -1)">{"".join(scene)}</g></svg>'
    )


def line(points: Array, colour: str, style: str = "") -> str:
    text = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
    return f'<polyline points="{text}" fill="none" stroke="{colour}" stroke-width=".08" {style}/>'


def map_image(floor: Floor) -> str:
    grey = np.where(floor.cells < 0, 222, 250 - 2 * floor.cells.astype(int)).astype(np.uint8)
    height, width = grey.shape
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0),
        b"IDAT": zlib.compress(np.pad(grey, ((0, 0), (1, 0))).tobytes()),
        b"IEND": b"",
    }
    png = b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )
    return (
        f'<image id="map" x="{floor.origin[0]}" y="{floor.origin[1]}" width="{width * floor.resolution}" '
        f'height="{height * floor.resolution}" '
        f'href="data:image/png;base64,{base64.b64encode(png).decode()}"/>'
    )
