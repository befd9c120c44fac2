# How the latest drive is going.

uint8 IDLE=0       # there is no route
uint8 FOLLOWING=1
uint8 SWERVING=2   # off a held line, by no more than max_deviation
uint8 WAITING=3    # standing before a blockage
uint8 DETOURING=4  # on a longer way round
uint8 ARRIVED=5

std_msgs/Header header
uint8 activity
string message     # all of this in a sentence

# Metres of the reference or the chain of lanes, or else of the way to the goal.
float64 done       # what `resume` takes
float64 total
float64 distance   # metres from the robot to its place on that line
string lane        # the name of the lane at that place, or nothing

bool is_blocked    # whether the robot waits at a blockage, or is being led up to one
geometry_msgs/Point blockage
float64 blocked_for  # seconds since that was first seen

Stretch[] missed   # what this drive has left behind undriven, of a held line
