"""The launch files, under the real launch_ros where it is installed."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from ament_index_python import get_package_share_directory

pytest.importorskip("launch_ros")

LAUNCH = """
import sys
from launch import LaunchDescription, LaunchService
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

file, *arguments = sys.argv[1:]
arguments = [argument.split(":=") for argument in arguments]
service = LaunchService(noninteractive=True)
include = IncludeLaunchDescription(PythonLaunchDescriptionSource(file), launch_arguments=arguments)
service.include_launch_description(LaunchDescription([include]))
sys.exit(service.run())
"""


@contextmanager
def launched(name, *arguments):
    file = Path(get_package_share_directory("hstar"), "launch", name)
    command = [sys.executable, "-u", "-c", LAUNCH, file, *arguments]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, start_new_session=True, **output) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def says(process, words):
    return any(words in line for line in process.stdout)


@pytest.mark.parametrize("name", ["hstar.launch.py", "nav2.launch.py"])
def test_a_missing_parameter_file_stops_the_launch(name):
    with launched(name, "params_file:=missing.yaml") as process:
        assert says(process, "'missing.yaml' does not exist") and process.wait(30) != 0


def test_a_parents_parameter_file_is_reported_or_replaced(tmp_path):
    theirs, ours = tmp_path / "nav2_params.yaml", tmp_path / "hstar.yaml"
    theirs.write_text("amcl: {ros__parameters: {alpha1: 0.2}}")
    ours.write_text("/**: {ros__parameters: {robot_radius: 0.4, alfa: 1}}")
    with launched("nav2.launch.py", f"params_file:={theirs}") as process:
        assert says(process, "has no parameters for /hstar")
    with launched("nav2.launch.py", f"params_file:={theirs}", f"hstar_params_file:={ours}") as process:
        assert says(process, "alfa")
