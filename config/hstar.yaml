# Every parameter of hstar, tuned to follow a reference that a person gives. All can be changed
# while the node runs. Lengths are in metres and times in seconds. `hstar plan --params` reads
# this file too. use_sim_time is left to the launch file.
/**/hstar:
  ros__parameters:
    # --- The robot ---
    robot_radius: 0.2         # always kept from blocked cells and the map's edge
    footprint: ""             # or its outline, x forward: "[[0.4, 0.3], [0.4, -0.3], [-0.4, -0.3], [-0.4, 0.3]]"
    min_turning_radius: 0.0   # above 0 it is a car, and drives on curves no tighter than this
    reverse_weight: .inf      # what a metre backwards counts as, such as 2.0; .inf forbids reversing
    preferred_turning_radius: 0.0  # turns are rounded to this where there is room
    preferred_margin: 0.15    # extra distance kept wherever there is room; 0 gives the taut path
    snap_tolerance: 0.25      # how far a start or goal too near an obstacle may be moved
    goal_tolerance: 0.0       # how far a blocked or unreachable goal may be moved
    goal_yaw_tolerance: 0.0   # radians by which the goal's yaw may be missed; 3.15 leaves it free
    escape_distance: 0.0      # how far a start that is blocked or has no way out may be moved
    path_spacing: 0.05        # largest distance between poses

    # --- The route ---
    alpha: 10.0               # an obstacle is passed on its other side to save about 2 x alpha, but only
                              # within max_deviation. In paper.yaml, alpha alone decides
    hold_alpha: 2.0           # the most alpha that a replan gives its own last answer
    max_deviation: 1.0        # how far the route may stray from the reference; .inf keeps only its sides
    follow_mode: corridor     # line: stay on the reference itself. cover: and drive all of it that can be reached
    max_swerve_left: .inf     # how far a held line may be left to pass something
    max_swerve_right: .inf
    patience: 0.0             # seconds to wait at a blockage, for each metre that the way round adds
    route_network: ""         # a folder of one-way lanes, or a graph of Nav2 or Open-RMF, to use for any goal
    off_route_weight: 3.0     # what a metre off those lanes counts for; .inf keeps the robot to them
    closed_lanes: ""          # edge ids or file names of lanes that are not used, such as "12, aisle_1.csv"
    approach_distance: 0.0    # the last metres are straight, at the goal's yaw
    partial_paths: false      # true to follow a reference as far as a rolling or growing map goes
    alternatives: 3           # more routes to show; each says for which alpha it would win
    switch_gain: 0.5          # cost that a replan must save to change sides
    algorithm: auto           # auto; the paper's hstar, rhstar or prhstar; or exact, for its BLK
    epsilon: 0.0001           # prhstar's pruning slack
    time_budget: 1.0          # after it, the best route so far is returned

    # --- The map ---
    occupied_threshold: 65    # cells at or above it are blocked; use 100 on a Nav2 costmap
    cost_weight: 0.0          # a metre over a cell of value v counts as 1 + cost_weight x v / 100
    narrow_weight: 0.0        # and more from v = 50 on, which keeps out of narrow gaps on a costmap
    unknown_weight: 0.0       # a metre over unknown cells counts as 1 + this
    allow_unknown: false      # whether unknown cells are free
    map_volatile: false       # true if the map's publisher does not latch it
    max_map_age: .inf         # an older map is an error; set it for a costmap
    map_file: ""              # a map_server YAML file to load and publish, in place of a map server
    reference_file: ""        # a reference to begin with
    reference_part: ""        # its columns, key, line or topic, if that is in doubt
    map_frame: map            # the frame of those two files
    datum: ""                 # for files in latitude and longitude: its origin and yaw, such as [48.1372, 11.5756, 0.0]
    click_topic: clicked_point  # where clicks teach a route; "" turns them off
    recording_file: ""        # where ~/record saves; empty for a new file in route_network's folder, or in ~/.ros

    # --- Following the robot ---
    start_from_robot: false   # plan from the robot's pose along what is left of the reference
    robot_frame: base_link
    replan_rate: 2.0          # plans a second under start_from_robot
    max_pose_age: 2.0         # an older robot pose is an error
    speed_limit_topic: ""     # speed_limit, for Nav2's controller to obey the limits of lanes and routes

    # --- Nav2 actions ---
    goal_match_distance: 0.5  # a standing reference that ends this near the goal is followed
    goal_match: end           # anywhere: also to a goal beside any part of it that lies ahead
    planner_ids: GridBased hstar
    smoother_ids: simple_smoother SmoothPath hstar
    result_lifetime: 10.0     # how long a result can be fetched

    # --- RViz ---
    show_mesh: false
    show_outlines: false
