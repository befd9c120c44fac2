# hstar beside Nav2, planning on global_costmap/costmap. hstar.yaml describes every parameter.
/**/hstar:
  ros__parameters:
    robot_radius: 0.22        # as in the global costmap
    preferred_margin: 0.0     # the inflation layer's costs keep the distance
    occupied_threshold: 100   # lethal cells only: 99 is the costmap's own inflation by the radius
    allow_unknown: true       # as Nav2's planners have it by default
    robot_frame: base_link
    time_budget: 0.5
    max_map_age: 6.0          # the stock costmap is published every other second
    alpha: 10.0               # from here on, as the plugin has them
    cost_weight: 2.0
    narrow_weight: 6.0
    unknown_weight: 4.0
    preferred_turning_radius: 0.4
    hold_alpha: 2.0
    max_deviation: 1.0
    follow_mode: auto
    goal_tolerance: 0.5
    escape_distance: 0.3
