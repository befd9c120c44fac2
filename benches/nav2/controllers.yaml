# What --controller puts in place of the stock FollowPath.
pursuit:
  plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
dwb:  # with the values that Humble ships
  plugin: dwb_core::DWBLocalPlanner
  critics: [RotateToGoal, Oscillation, BaseObstacle, GoalAlign, PathAlign, PathDist, GoalDist]
  RotateToGoal: {scale: 32.0, slowing_factor: 5.0, lookahead_time: -1.0}
  BaseObstacle: {scale: 0.02}
  GoalAlign: {scale: 24.0, forward_point_distance: 0.1}
  PathAlign: {scale: 32.0, forward_point_distance: 0.1}
  PathDist: {scale: 32.0}
  GoalDist: {scale: 24.0}
  max_vel_x: 0.26
  max_speed_xy: 0.26
  max_vel_theta: 1.0
  acc_lim_x: 2.5
  decel_lim_x: -2.5
  acc_lim_theta: 3.2
  decel_lim_theta: -3.2
  sim_time: 1.7
  vx_samples: 20
  vy_samples: 5
  vtheta_samples: 20
  linear_granularity: 0.05
  angular_granularity: 0.025
  transform_tolerance: 0.2
  trans_stopped_velocity: 0.25
