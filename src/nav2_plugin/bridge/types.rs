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
    struct Setting {
        name: String,
        value: String,
    }

    /// What came of new values. If `reference_file` is new, `reference` holds its poses,
    /// whose yaws are NaN if it gives none, and `speeds` the limit at each, with 0 for none.
    #[derive(Default)]
    struct Applied {
        warnings: Vec<String>,
        has_reference: bool,
        reference: Vec<Pose>,
        speeds: Vec<f64>,
        reference_frame: String,
        speed_limit_topic: String,
    }

    /// A node of a route graph, in its own frame.
    struct FramedPoint {
        frame: String,
        x: f64,
        y: f64,
    }

    #[derive(Clone, Copy)]
    struct Pose {
        x: f64,
        y: f64,
        yaw: f64,
    }

    /// When a plan is asked for.
    struct Times {
        /// In seconds: the server's clock, and the goal's stamp.
        now: f64,
        sent: f64,
        /// The number of the drive, or 0 if that is not known.
        drive: u64,
    }

    /// The fields of an `hstar/Progress`, and of a `nav2_msgs/SpeedLimit`.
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
        /// 0 for none.
        speed_limit: f64,
        is_a_percentage: bool,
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
        /// Those that have not yet been given on the way to this goal.
        warnings: Vec<String>,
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

    impl Vec<FramedPoint> {}
    impl Vec<Marker> {}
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
