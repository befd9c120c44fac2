"""Lists what scripts/test leaves out with the ROS that is sourced."""

from ament_index_python import get_packages_with_prefixes

# Each part, with the packages that its tests need.
NEEDS = {
    "that the C++ of the Nav2 plugin compiles, in src/nav2_plugin/cpp": {"nav2_core"},
    "the plugin in a planner server": {"nav2_planner", "nav2_bringup"},
    "nav2_demo.launch.py under Nav2": {"nav2_bringup", "nav2_lifecycle_manager", "launch_ros"},
    "the launch files": {"launch_ros"},
}


def main() -> None:
    installed = set(get_packages_with_prefixes())
    for part, packages in NEEDS.items():
        if missing := sorted(packages - installed):
            print(f"  - {part}: for that, source a ROS 2 with {', '.join(missing)}")
    print("  - other distributions, RViz, the fuzz targets and the drives of benches/nav2")


if __name__ == "__main__":
    main()
