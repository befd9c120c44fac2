# What the demo changes in hstar.yaml.
/**/hstar:
  ros__parameters:
    start_from_robot: true
    max_deviation: 0.25       # close enough that a swerve stands out
    preferred_margin: 0.25    # room for the demo's controller, which cuts corners
    path_spacing: 0.1
    alternatives: 0
