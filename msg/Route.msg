# One way from the start to the goal.

nav_msgs/Path path
float64 length                 # metres
float64 projection_difference  # how far its class is from the reference's; 0 in the same class
float64 cost                   # length, weighted by any costs, + alpha * projection_difference
bool same_class                # whether it passes every obstacle on the reference's side

# The route is the cheapest for alpha from alpha_min to alpha_max. Both are NaN if it never is.
float64 alpha_min
float64 alpha_max

# A point on each obstacle that it passes on the other side than the reference.
geometry_msgs/Point[] other_side
