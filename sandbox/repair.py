"""Makes the ROS wheels in this virtual environment usable from C and Rust, not only from Python."""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy

PREFIX = Path(sys.prefix)
LIB = PREFIX / "lib"
PATCHELF = PREFIX / "bin" / "patchelf"


def link(name: str, target: Path) -> None:
    if not (LIB / name).exists():
        (LIB / name).symlink_to(target)


def link_libraries() -> None:
    """r2r links the RMW dispatcher, which the wheels lack, and they hide vendored libraries."""
    link("librmw_implementation.so", LIB / "librmw_fastrtps_cpp.so")
    for library in Path(sysconfig.get_path("purelib")).glob("ros_*.libs/*"):
        link(library.name, library)


def unlink_python() -> None:
    """C libraries list Python bindings as needed, which kills a process with no interpreter."""
    for library in LIB.glob("*.so"):
        if library.is_symlink() or library.name.endswith("_generator_py.so"):
            continue
        needed = subprocess.check_output([PATCHELF, "--print-needed", library], text=True)
        for name in needed.split():
            if name.endswith("__rosidl_generator_py.so"):
                subprocess.check_call([PATCHELF, "--remove-needed", name, library])


def relocate_headers() -> None:
    """CMake exports name the header folders of the machine that built the wheels."""
    for export in (PREFIX / "share").rglob("*.cmake"):
        text = export.read_text()
        fixed = re.sub(r'/opt/python/[^;"]*/numpy/_core/include', numpy.get_include(), text)
        fixed = re.sub(r"/opt/python/[^/]*/include/python[\d.]+", sysconfig.get_path("include"), fixed)
        if fixed != text:
            export.write_text(fixed)


if __name__ == "__main__":
    link_libraries()
    unlink_python()
    relocate_headers()
