//! The one definition of every parameter, for the library, the command, the node and YAML.

mod choices;
mod datum;
mod footprint;
mod overrides;
mod parameter;

use crate::network::{RouteNetwork, SwerveLimits};
use crate::support::error::{Error, Result};
pub use choices::{Algorithm, FollowMode, GoalMatch};
pub use datum::Datum;
pub use footprint::Footprint;
pub use overrides::Overrides;
use parameter::{Field, Range, parameters};
pub use parameter::{Parameter, Value};

/// Metres that a held line keeps from obstacles where costs stand in for `preferred_margin`.
const MARGIN_BY_COSTS: f64 = 0.1;

parameters! {
    /// How routes are planned. Start from `Settings::default()` and change its fields.
    Settings {
        /// The search: auto, hstar, rhstar, prhstar or exact.
        algorithm: Algorithm = Algorithm::Auto;
        /// Metres of path worth one unit of projection difference. 0 gives the shortest path,
        /// and infinity keeps every obstacle on the reference's side.
        alpha: f64 = 2.0, 0.0..=f64::INFINITY;
        /// The most alpha that a replan gives its own last answer, where no reference stands.
        hold_alpha: f64 = f64::INFINITY, 0.0..=f64::INFINITY;
        /// Metres within which the route follows a given reference, in order, unless obstacles forbid it.
        max_deviation: f64 = f64::INFINITY, 0.0..=f64::INFINITY;
        /// How a reference or a chain of lanes is driven: corridor, line, cover, or auto, which is line up to a max_deviation of 1.
        follow_mode: FollowMode = FollowMode::Corridor;
        /// Metres that the robot may leave a held line to its left, to pass something.
        max_swerve_left: f64 = f64::INFINITY, 0.0..=f64::INFINITY;
        /// The same to its right.
        max_swerve_right: f64 = f64::INFINITY, 0.0..=f64::INFINITY;
        /// Seconds that the robot waits at a blockage, for each metre that the way round would add.
        patience: f64 = 0.0, 0.0..=f64::INFINITY;
        /// A folder in which each route file is a one-way lane, a Nav2 route graph, or an Open-RMF nav graph with any level as FILE#LEVEL. Empty for none.
        route_network: RouteNetwork = RouteNetwork::default();
        /// In choosing a way through the network, a metre along a lane counts as 1, and any other as this. Infinity keeps the robot to the lanes.
        off_route_weight: f64 = 3.0, 1.0..=f64::INFINITY;
        /// Lanes that are not used: edge ids or file names, with commas between them.
        closed_lanes: String = String::new();
        /// The last metres of a route that are straight, at the goal's yaw.
        approach_distance: f64 = 0.0, 0.0..=100.0;
        /// How much one step of prhstar may raise the projection difference.
        epsilon: f64 = 1e-4, 0.0..=1000.0;
        /// Up to this many more routes, each in a class of its own.
        alternatives: u32 = 0, 0.0..=32.0;
        /// Metres that a route always keeps from blocked cells and the map's edge.
        robot_radius: f64 = 0.2, 0.0..=20.0;
        /// The robot's outline, in place of robot_radius: corners [[x, y], …] with x forward. Empty for a disc.
        footprint: Footprint = Footprint::default();
        /// Above 0, the robot is a car, and drives on curves no tighter than this many metres.
        min_turning_radius: f64 = 0.0, 0.0..=100.0;
        /// A metre backwards counts as this many forwards. Infinity forbids reversing, except to back out where escape_distance is above 0.
        reverse_weight: f64 = f64::INFINITY, 1.0..=f64::INFINITY;
        /// Turns are rounded to this many metres of radius where there is room. 0 leaves them as they are.
        preferred_turning_radius: f64 = 0.0, 0.0..=100.0;
        /// Extra metres kept wherever there is room. 0 gives the taut path.
        preferred_margin: f64 = 0.15, 0.0..=10.0;
        /// A metre over a cell of value v counts as 1 + cost_weight × v / 100. 0 ignores costs.
        cost_weight: f64 = 0.0, 0.0..=1000.0;
        /// Adds narrow_weight × (v − 50) / 50 to that for v above 50, which on a costmap is in a narrow gap.
        narrow_weight: f64 = 0.0, 0.0..=1000.0;
        /// A metre over unknown cells, where they are allowed, counts as 1 + this.
        unknown_weight: f64 = 0.0, 0.0..=1000.0;
        /// Cells at or above this value are blocked.
        occupied_threshold: u32 = 65, 1.0..=100.0;
        /// Whether unknown cells are free.
        allow_unknown: bool = false;
        /// Metres that a start or goal too near an obstacle may be moved.
        snap_tolerance: f64 = 0.25, 0.0..=5.0;
        /// Metres within which a blocked or unreachable goal or via pose is replaced by the nearest place that can be reached.
        goal_tolerance: f64 = 0.0, 0.0..=10.0;
        /// Radians by which the last heading may differ from the goal's, where that saves a manoeuvre. π or more leaves it free.
        goal_yaw_tolerance: f64 = 0.0, 0.0..=f64::INFINITY;
        /// Metres within which a start that is blocked, or has no way out, moves to the nearest place with room.
        escape_distance: f64 = 0.0, 0.0..=5.0;
        /// Whether a way that leaves the map, or what is known of it, gives a route to where more can be seen.
        partial_paths: bool = false;
        /// The largest distance between poses, in metres.
        path_spacing: f64 = 0.05, 0.001..=f64::INFINITY;
        /// Seconds after which the search returns its best so far.
        time_budget: f64 = 1.0, 0.0..=3600.0;
        /// Metres of cost that a replan must save to leave the previous route's side.
        switch_gain: f64 = 0.5, 0.0..=1000.0;
    }
}

impl Settings {
    /// Whether `error` is about an end that is blocked further than these settings let it be moved.
    ///
    /// Nav2's stock trees give up at an occupied end, and recover from a missing path. Like NavFn, a
    /// planner that was allowed to move the end reports the latter: clearing the costmap may help.
    pub fn tried_to_avoid(&self, error: &Error) -> bool {
        match error {
            Error::StartOccupied => self.escape_distance > 0.0,
            Error::GoalOccupied => self.goal_tolerance > 0.0,
            _ => false,
        }
    }

    /// Whether a reference is a line to be on, and not the middle of a corridor.
    pub(crate) fn holds_the_line(&self) -> bool {
        match self.follow_mode {
            FollowMode::Corridor => false,
            FollowMode::Line | FollowMode::Cover => true,
            FollowMode::Auto => self.max_deviation <= 1.0,
        }
    }

    pub(crate) fn swerve_limits(&self) -> SwerveLimits {
        SwerveLimits { left: self.max_swerve_left, right: self.max_swerve_right }
    }

    /// The metres that a route is held to keep from obstacles. Where costs stand in for a margin, they see to
    /// that in a corridor, but not on a line. A costmap places an obstacle only to within a `cell`.
    pub(crate) fn margin(&self, holds_the_line: bool, cell: f64) -> f64 {
        let is_by_cost = holds_the_line && self.preferred_margin == 0.0 && self.cost_weight > 0.0;
        if is_by_cost { MARGIN_BY_COSTS.max(cell) } else { self.preferred_margin }
    }

    /// Whether the robot is one that is backed out of a place too narrow to turn in.
    pub(crate) fn may_back_out(&self) -> bool {
        self.min_turning_radius == 0.0 && self.escape_distance > 0.0
    }

    /// The one rule for giving up what is in use: the `other` must cost `switch_gain` less.
    pub(crate) fn is_worth_switching(&self, in_use: f64, other: f64) -> bool {
        in_use >= other + self.switch_gain
    }
}

parameters! {
    /// The parameters that only `hstar_node` uses.
    NodeSettings {
        /// A map_server YAML file to load and publish on the map topic. Empty for none.
        map_file: String = String::new();
        /// A reference file to plan along until another reference arrives. Empty for none.
        reference_file: String = String::new();
        /// Where in that file the route is, if that is in doubt: two columns such as 2,3 or east,north, a key, or a bag's topic.
        reference_part: String = String::new();
        /// Where a recording is saved. Empty for a new file each time, in route_network's folder or else in ROS's home.
        recording_file: String = String::new();
        /// The frame of map_file and reference_file.
        map_frame: String = "map".into();
        /// Where the map frame's origin is, for files in latitude and longitude: [latitude, longitude, yaw] in degrees on WGS 84, and radians anticlockwise from east to its x axis. Empty for none.
        datum: Datum = Datum::default();
        /// Subscribe to the map as volatile, for a publisher that does not latch it.
        map_volatile: bool = false;
        /// Seconds after which the map is too old to plan on, unless it or an update comes again.
        max_map_age: f64 = f64::INFINITY, 0.0..=f64::INFINITY;
        /// Plan from the robot's pose, along the part of the reference that lies ahead of it.
        start_from_robot: bool = false;
        /// The robot's TF frame.
        robot_frame: String = "base_link".into();
        /// Plans a second under start_from_robot. 0 plans only when an input changes.
        replan_rate: f64 = 2.0, 0.0..=100.0;
        /// Seconds after which the robot's pose is too old to plan from.
        max_pose_age: f64 = 2.0, 0.0..=f64::INFINITY;
        /// Metres from a Nav2 or RViz goal within which the reference must end to be followed.
        goal_match_distance: f64 = 0.5, 0.0..=1000.0;
        /// Which goals the reference is followed to: those at its end, or those anywhere on the part that lies ahead.
        goal_match: GoalMatch = GoalMatch::End;
        /// Where the speed limit under the robot is published, as nav2_msgs/SpeedLimit. Empty for nowhere.
        speed_limit_topic: String = String::new();
        /// Where the clicks that teach a route are heard, as geometry_msgs/PointStamped. Empty for nowhere.
        click_topic: String = "clicked_point".into();
        /// The planner_id values that the actions accept, besides an empty one. * accepts all.
        planner_ids: String = "GridBased hstar".into();
        /// The smoother_id values that smooth_path accepts, besides an empty one. * accepts all.
        smoother_ids: String = "simple_smoother SmoothPath hstar".into();
        /// Seconds for which the result of an action can be fetched.
        result_lifetime: f64 = 10.0, 0.1..=3600.0;
        /// Add the triangle mesh to the markers.
        show_mesh: bool = false;
        /// Add the outlines of the free space to the markers.
        show_outlines: bool = false;
        /// Take the time from /clock.
        use_sim_time: bool = false;
    }
}

impl NodeSettings {
    /// Whether a file's points may lie elsewhere with these settings than with the `other`, so that it must be read again.
    pub fn places_differently(&self, other: &Self) -> bool {
        self.map_frame != other.map_frame || self.datum != other.datum
    }
}

/// Everything that a parameter file can set.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The planner's parameters.
    pub planner: Settings,
    /// The node's own parameters.
    pub node: NodeSettings,
    /// Whether it is within [`change`](Self::change), and so reads no file.
    pub(crate) is_changing: bool,
}

impl Config {
    /// The defaults of the Nav2 plugin, for a grid from [`Grid::from_costmap`](crate::Grid::from_costmap).
    /// The costmap's inflation already stands for the robot's size, so the radius is 0.
    pub fn for_costmap() -> Self {
        let planner = Settings {
            robot_radius: 0.0,
            occupied_threshold: 99,
            allow_unknown: true,
            preferred_margin: 0.0,
            cost_weight: 2.0,
            narrow_weight: 6.0,
            unknown_weight: 4.0,
            preferred_turning_radius: 0.4,
            alpha: 10.0,
            hold_alpha: 2.0,
            max_deviation: 1.0,
            follow_mode: FollowMode::Auto,
            goal_tolerance: 0.5,
            escape_distance: 0.3,
            ..Settings::default()
        };
        Self { planner, ..Self::default() }
    }

    /// Every parameter, with its current value.
    pub fn parameters(&self) -> Vec<Parameter> {
        [self.planner.parameters(), self.node.parameters()].concat()
    }

    /// As [`set`](Self::set), but it reads no file.
    pub(crate) fn assign(&mut self, name: &str, value: &Value) -> Result<()> {
        // YAML and `ros2 param set` make a number of one edge's id.
        let is_an_id = name == "closed_lanes" && matches!(value, Value::Integer(_));
        let value = if is_an_id { &Value::Text(value.to_string()) } else { value };
        let outcome = self.planner.set(name, value).or_else(|| self.node.set(name, value));
        outcome.unwrap_or_else(|| {
            let likeness = |known: &&str| (1e6 * strsim::jaro_winkler(name, known)) as u32;
            let nearest = self.parameters().iter().map(|p| p.name).max_by_key(likeness);
            Err(Error::InvalidParameter(format!(
                "there is no parameter '{name}'; did you mean '{}'?",
                nearest.unwrap_or_default()
            )))
        })
    }
}

impl Field for RouteNetwork {
    fn read(value: &Value, range: Range) -> std::result::Result<Self, String> {
        String::read(value, range).map(Self::unread)
    }
    fn value(&self) -> Value {
        Value::Text(self.path().into())
    }
    fn check(&self) -> Result<()> {
        self.check_frames()
    }
}
