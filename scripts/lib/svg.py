"""The parts that the pictures of the demo, the manual and the benchmarks share. Sizes are in metres."""

import base64
import struct
import zlib

import numpy as np

from simulator.floor import Box, Floor
from simulator.messages import Array

GREEN, ORANGE, BLUE, GREY = "#009e73", "#d55e00", "#0072b2", "#6e6e78"
DASHED = 'stroke-dasharray=".2 .15"'


def document(width: float, height: float, body: str, font_size: int = 13) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="DejaVu Sans, sans-serif" font-size="{font_size}">'
        f'<rect width="{width}" height="{height}" fill="white"/>{body}</svg>\n'
    )


def view(shown: Box, pixels: Box, scene: str) -> str:
    """The part `shown` of a scene, with y up, at the pixels' x, y, width and height."""
    (left, bottom, right, top), (x, y, width, height) = shown, pixels
    return (
        f'<svg x="{x}" y="{y}" width="{width}" height="{height}" '
        f'viewBox="{left} {-top} {right - left} {top - bottom}"><g transform="scale(1 -1)">{scene}</g></svg>'
    )


def coordinates(points: Array) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


def line(points: Array, colour: str, width: float = 0.08, style: str = "", animation: str = "") -> str:
    return (
        f'<polyline points="{coordinates(points)}" fill="none" stroke="{colour}" stroke-width="{width}" '
        f'stroke-linejoin="round" {style}>{animation}</polyline>'
    )


def rectangle(box: Box, colour: str, animation: str = "", is_shown: bool = True) -> str:
    left, bottom, right, top = box
    return (
        f'<rect x="{left:.2f}" y="{bottom:.2f}" width="{right - left:.2f}" height="{top - bottom:.2f}" '
        f'fill="{colour}" opacity="{int(is_shown)}">{animation}</rect>'
    )


def map_image(floor: Floor) -> str:
    grey = np.select([floor.cells < 0, floor.cells == 100], [222, 50], 250 - floor.cells.astype(int)).astype(
        np.uint8
    )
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
