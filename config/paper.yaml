# The paper's method and nothing else: only alpha holds a route to its reference. docs/study.md uses it.
# All else keeps its built-in default, and config/hstar.yaml describes every parameter.
/**/hstar:
  ros__parameters:
    algorithm: prhstar        # or hstar, rhstar, auto, or exact for the paper's BLK
    alpha: 10.0               # 0: only length counts. .inf: always the reference's sides
    epsilon: 0.0001           # prhstar's pruning slack
    follow_mode: corridor
    max_deviation: .inf       # so there is no corridor
    robot_radius: 0.2
    show_mesh: true
