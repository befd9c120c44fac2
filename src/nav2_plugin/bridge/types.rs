//! The plain values that cross the bridge.

pub use ffi::*;

#[cxx::bridge(namespace = "hstar::bridge")]
mod ffi {
    /// The type of a parameter.
    enum Kind {
        Bool,
        Integer,
        Number,
        Text,
        /// A topic's name, or nothing.
        Topic,
    }

    /// A parameter of the plugin. A boolean or a number has its default in `number`.
    struct Parameter {
        name: String,
        description: String,
        kind: Kind,
        number: f64,
        text: String,
    }

    /// A new value, spelt as in YAML.
    #[derive(Clone)]
    struct Setting {
        name: String,
        value: String,
    }

    /// The stamp is in nanoseconds.
    #[derive(Default)]
    struct Header {
        frame: String,
        stamp: i64,
    }

    /// A pose in space. The quaternion is x, y, z and w.
    struct Placement {
        position: [f64; 3],
        orientation: [f64; 4],
    }

    struct FramedPose {
        header: Header,
        pose: Placement,
    }

    #[derive(Default)]
    struct Path {
        header: Header,
        poses: Vec<FramedPose>,
    }

    /// An entry of an action's status list.
    struct GoalStatus {
        id: [u8; 16],
        stamp: i64,
        status: i8,
    }

    #[derive(Clone, Copy)]
    struct Pose {
        x: f64,
        y: f64,
        yaw: f64,
    }

    /// The costmap's two frames, and the server's clock in nanoseconds.
    struct Moment {
        global_frame: String,
        robot_frame: String,
        now: i64,
    }

    /// The server has brought only the start and the goal into the costmap's frame.
    struct Query {
        start: Placement,
        via: Path,
        goal: FramedPose,
    }

    /// The fields of an `hstar/Progress`.
    struct Progress {
        activity: Activity,
        message: String,
        done: f64,
        total: f64,
        distance: f64,
        lane: String,
        is_blocked: bool,
        blockage: Pose,
        blocked_for: f64,
        missed: Vec<Stretch>,
    }

    /// The fields of a `nav2_msgs/SpeedLimit`. A `limit` of 0 lifts the last one.
    struct SpeedLimit {
        limit: f64,
        is_a_percentage: bool,
    }

    /// What is to be published now. The first two hold one message or none.
    #[derive(Default)]
    struct Report {
        progress: Vec<Progress>,
        /// For the `speed_limit_topic` of the report before.
        speed_limit: Vec<SpeedLimit>,
        is_drawn: bool,
        markers: Vec<Marker>,
        speed_limit_topic: String,
    }

    enum Level {
        Info,
        Warning,
        Error,
    }

    /// A line for the log.
    struct Line {
        level: Level,
        text: String,
    }

    /// The numbers are those of `hstar/Progress`.
    enum Activity {
        Idle,
        Following,
        Swerving,
        Waiting,
        Detouring,
        Arrived,
    }

    struct Stretch {
        start: f64,
        end: f64,
    }

    /// All of a costmap but its costs.
    struct Costmap {
        width: usize,
        height: usize,
        resolution: f64,
        origin_x: f64,
        origin_y: f64,
        /// The largest circle within the robot's footprint.
        inscribed_radius: f64,
        /// The corners of the robot's footprint, with its padding and without.
        footprint: Vec<Pose>,
        unpadded_footprint: Vec<Pose>,
    }

    /// Each failure stands for the exception of its name in `nav2_core`.
    #[derive(Debug)]
    enum Status {
        Planned,
        StartOutsideMapBounds,
        GoalOutsideMapBounds,
        StartOccupied,
        GoalOccupied,
        NoValidPathCouldBeFound,
        PlannerTimedOut,
        PlannerTFError,
        PlannerCancelled,
        PlannerException,
    }

    struct Answer {
        status: Status,
        /// Why it failed.
        cause: String,
        poses: Vec<Pose>,
    }

    /// The fields of a `visualization_msgs/Marker` that are used.
    struct Marker {
        ns: String,
        id: i32,
        kind: i32,
        position: [f64; 3],
        scale: [f64; 3],
        colour: [f32; 3],
        points: Vec<Pose>,
        text: String,
    }

    impl Vec<Line> {}
    impl Vec<Setting> {}
    impl Vec<Parameter> {}
}

impl Pose {
    pub fn at([x, y]: hstar::Point) -> Self {
        Self { x, y, yaw: 0.0 }
    }

    pub fn point(&self) -> hstar::Point {
        [self.x, self.y]
    }
}
