"""How the build finds cargo."""

import shutil
import subprocess
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "cmake" / "find_cargo.cmake"


def install_cargo(folder, version):
    folder.mkdir(parents=True)
    (cargo := folder / "cargo").write_text(f"#!/bin/sh\necho cargo {version}\n")
    cargo.chmod(0o755)
    return cargo


def test_a_cargo_that_is_too_old_is_named_and_then_forgotten_for_a_newer_one(tmp_path):
    old = install_cargo(tmp_path / "bin", "1.75.0")
    (script := tmp_path / "find.cmake").write_text(f'include("{SCRIPT}")\nmessage("${{found_cargo}}")')

    def find():
        # CARGO is what an earlier build has left in CMake's cache.
        command = [shutil.which("cmake"), f"-DCARGO={old}", "-P", script]
        environment = {"HOME": str(tmp_path), "PATH": str(old.parent)}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert find().returncode != 0 and "1.75.0" in find().stderr
    new = install_cargo(tmp_path / ".cargo" / "bin", "1.100.0")
    assert find().stderr.strip() == str(new)
