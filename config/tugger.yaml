# What a tugger changes in Nav2's parameters. docs/tugger.md explains it.
# Put your own lanes in place of the example's.
planner_server:
  ros__parameters:
    GridBased:
      plugin: "hstar::Nav2Planner"
      route_network: $(find-pkg-share hstar)/examples/warehouse/lanes
      off_route_weight: .inf    # never leave the lanes, or drive against one
      max_swerve_left: 1.0      # metres that it may go aside to pass something
      max_swerve_right: 1.0
      patience: 2.0             # seconds to wait at a blockage, for each metre that other lanes add
      approach_distance: 1.5    # the last metres to a station are straight
      speed_limit_topic: speed_limit

bt_navigator:
  ros__parameters:
    # It stands still at a blockage, where the stock tree gives up. On Humble use wait_when_blocked_humble.xml.
    default_nav_to_pose_bt_xml: $(find-pkg-share hstar)/config/wait_when_blocked.xml
