# What a scrubber or a mower changes in Nav2's parameters. docs/scrubber.md explains it.
# Put your own passes in place of the example's.
planner_server:
  ros__parameters:
    GridBased:
      plugin: "hstar::Nav2Planner"
      reference_file: $(find-pkg-share hstar)/examples/warehouse/passes.csv
      datum: ""                 # for passes in GPS fixes: the map's origin and yaw, such as [48.1372, 11.5756, 0.0]
      follow_mode: cover        # drive every pass, up to both sides of whatever blocks it
      patience: 1.0             # seconds to wait at a blockage, for each metre that the way round adds

bt_navigator:
  ros__parameters:
    # It stands still at a blockage, where the stock tree gives up. On Humble use wait_when_blocked_humble.xml.
    default_nav_to_pose_bt_xml: $(find-pkg-share hstar)/config/wait_when_blocked.xml
