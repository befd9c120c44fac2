# hstar beside Nav2, planning on global_costmap/costmap. hstar.yaml describes every parameter.
/**/hstar:
  ros__parameters:
    robot_radius: 0.22        # as in the global costmap
    preferred_margin: 0.25    # takes the place of the inflation layer's gradient
    occupied_threshold: 100   # lethal cells only: 99 is the costmap's own inflation by the radius
    allow_unknown: true       # as Nav2's planners have it by default
    robot_frame: base_link
    alpha: 2.0
    time_budget: 0.5
