"""The demo's drive as an SVG that plays in a browser. Other viewers show the end of it."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

import svg
from simulator.floor import Box, Floor
from simulator.geometry import marks
from simulator.messages import Array

WIDTH = 840  # pixels
CAPTION = 34
SPEED_UP = 4
PAUSE = 2.0  # seconds for which the end is shown


@dataclass
class Frame:
    seconds: float
    pose: Array
    path: Array
    boxes: list[Box]
    caption: str


def draw(floor: Floor, reference: Array, frames: list[Frame]) -> str:
    duration = frames[-1].seconds / SPEED_UP + PAUSE

    def animate(attribute: str, values: list[str], mode: str = "discrete", transform: str = "") -> str:
        """Takes a value for each frame."""
        keys = [
            (frame.seconds / SPEED_UP / duration, value) for frame, value in zip(frames, values, strict=True)
        ]
        if mode == "discrete":
            keys = [next(run) for _, run in groupby(keys, lambda key: key[1])]
        times, shown = zip(*keys, (1, values[-1]), strict=True)
        key_times = ";".join(f"{time:.4f}" for time in times)
        element = f'animateTransform type="{transform}"' if transform else "animate"
        return (
            f'<{element} attributeName="{attribute}" dur="{duration:.2f}s" repeatCount="indefinite" '
            f'calcMode="{mode}" keyTimes="{key_times}" values="{";".join(shown)}"/>'
        )

    def shown_while(conditions: list[bool]) -> str:
        return animate("opacity", [str(int(condition)) for condition in conditions])

    poses = np.array([frame.pose for frame in frames])
    driven = marks(poses[:, :2])
    growing = animate("stroke-dasharray", [f"{metres:.2f} {driven[-1]:.0f}" for metres in driven], "linear")
    replanned = animate("points", [svg.coordinates(corners(frame.path)) for frame in frames])
    moving = animate("transform", [svg.coordinates([pose[:2]]) for pose in poses], "linear", "translate")
    turning = animate("transform", [f"{np.degrees(pose[2]):.0f}" for pose in poses], "linear", "rotate")
    scene = [
        svg.map_image(floor),
        svg.line(poses[:, :2], svg.BLUE, 0.2, 'opacity=".35"', growing),
        svg.line([], svg.GREEN, 0.11, animation=replanned),
        svg.line(reference, svg.GREY, 0.06, svg.DASHED),
        *(
            svg.rectangle(
                box,
                svg.ORANGE,
                shown_while([box in frame.boxes for frame in frames]),
                box in frames[-1].boxes,
            )
            for box in dict.fromkeys(box for frame in frames for box in frame.boxes)
        ),
        f'<g transform="translate({svg.coordinates(poses[-1:, :2])})">{moving}<g>{turning}',
        f'<circle r=".28" fill="{svg.BLUE}"/><path d="M.2 0-.1.13v-.26z" fill="white"/></g></g>',
    ]

    rows, columns = floor.cells.shape
    height, scale = round(WIDTH * rows / columns), WIDTH / (columns * floor.resolution)
    # No inner <svg> places the scene, since that would have a clock of its own.
    left, bottom = floor.origin * scale
    placing = f"matrix({scale:.3f} 0 0 {-scale:.3f} {-left:.1f} {height + bottom:.1f})"
    parts = [f'<g transform="{placing}">{"".join(scene)}</g>']
    for caption in dict.fromkeys(frame.caption for frame in frames):
        is_shown = [frame.caption == caption for frame in frames]
        parts.append(
            f'<text x="4" y="{height + 23}" font-weight="bold" opacity="{int(is_shown[-1])}">'
            f"{caption}{shown_while(is_shown)}</text>"
        )
    legend = {"- - taught route": svg.GREY, "━ planned path": svg.GREEN, "━ driven": svg.BLUE}
    spans = "".join(f'<tspan dx="16" fill="{colour}">{name}</tspan>' for name, colour in legend.items())
    parts.append(f'<text x="{WIDTH - 400}" y="{height + 23}">{spans}</text>')
    return svg.document(WIDTH, height + CAPTION, "".join(parts), 15)


def corners(path: Array) -> Array:
    """Its ends, and the poses at which it has turned by another tenth of a radian."""
    if len(path) < 3:
        return path
    steps = np.diff(path, axis=0)
    turned = np.abs(np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])), prepend=0)).cumsum()
    return path[np.r_[True, np.diff(turned // 0.1) > 0, True]]
