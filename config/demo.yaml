# What the demo changes in hstar.yaml.
/**/hstar:
  ros__parameters:
    start_from_robot: true
    follow_mode: line
    patience: 2.0
    preferred_turning_radius: 0.4
    preferred_margin: 0.25    # room for the demo's controller, which cuts corners
    path_spacing: 0.1
    alternatives: 0
