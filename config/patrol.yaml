# What a patrol changes in Nav2's parameters. docs/patrol.md explains it.
# Put your own route in place of the example's.
planner_server:
  ros__parameters:
    GridBased:
      plugin: "hstar::Nav2Planner"
      reference_file: $(find-pkg-share hstar)/examples/warehouse/patrol.csv
      follow_mode: line         # stay on the route, and leave it only where it is blocked
      patience: 2.0             # seconds to wait at a blockage, for each metre that the way round adds

bt_navigator:
  ros__parameters:
    # It stands still at a blockage, where the stock tree gives up. On Humble use wait_when_blocked_humble.xml.
    default_nav_to_pose_bt_xml: $(find-pkg-share hstar)/config/wait_when_blocked.xml
