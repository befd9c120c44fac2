# The outcome of one plan.

uint8 OK=0
uint8 NO_MAP=1
uint8 NO_REFERENCE=2
uint8 INVALID_MAP=3
uint8 INVALID_REFERENCE=4
uint8 TF_ERROR=5
uint8 START_OUTSIDE_MAP=6
uint8 GOAL_OUTSIDE_MAP=7
uint8 START_OCCUPIED=8
uint8 GOAL_OCCUPIED=9
uint8 UNREACHABLE=10
uint8 TIMED_OUT=11
uint8 TOO_LARGE=12       # the map or the reference is past a documented limit
uint8 MAP_CHANGED=13     # a newer map blocks the route; another plan is under way
uint8 INTERNAL_ERROR=14
uint8 MAP_TOO_OLD=15     # older than max_map_age
uint8 WAITING=16         # the robot is to stand before a blockage; planning goes on

std_msgs/Header header
uint8 status
string message           # the cause of a failure, or what was adjusted on success
Route[] routes           # the answer, then the alternatives; empty unless status is OK

bool timed_out           # the search stopped early, and the routes are its best so far
float64 start_moved      # metres that the start was moved to find room
float64 goal_moved
uint32 dropped_points    # reference points that were blocked, unreachable, or jumped behind a wall
uint32 holes             # obstacles that a route can pass on either side
float64 build_ms         # time of the last build from a map
float64 plan_ms
