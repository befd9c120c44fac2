"""Finds the tests' helpers. Humble's pytest is too old for the `pythonpath` setting."""

import sys
from pathlib import Path

HELPERS = ("examples", "scripts/lib", "tests/node", "benches/nav2")
sys.path[:0] = [str(Path(__file__).parents[1] / folder) for folder in HELPERS]
