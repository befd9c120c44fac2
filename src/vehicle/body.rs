//! The shape and the turning radius of a robot.

use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::map::grid::Blocking;
use crate::map::space::SLACK;
use crate::settings::Settings;
use crate::support::geometry::{Vec2, encloses, nearest_on_segment, sides, turn};

/// The least [`Body::size`], in metres.
pub const LEAST_SIZE: f64 = 0.3;

/// Costs know only where the origin is. So with them, a footprint prefers at least this margin.
const MARGIN_WITH_COSTS: f64 = 0.2;

#[derive(Clone)]
pub struct Body {
    /// Convex parts of the footprint, in the robot's frame. A disc has none.
    pub(super) parts: Vec<Vec<Vec2>>,
    /// The largest circle round the origin that is within the body.
    pub inscribed: f64,
    /// How far the footprint reaches from the origin. For a disc it is 0, since turning moves nothing.
    pub reach: f64,
    /// How far the body reaches to the further side.
    pub half_breadth: f64,
    /// No gap that is narrower lets it through, however it is turned.
    pub least_width: f64,
    pub turning_radius: f64,
    pub reverse_weight: f64,
    /// Metres that it prefers to keep from obstacles.
    pub margin: f64,
    pub blocking: Blocking,
}

impl Body {
    /// `None` for a disc that turns on the spot and never reverses, which can follow any line.
    pub fn of(settings: &Settings) -> Option<Self> {
        let is_plain = settings.footprint.corners().is_empty()
            && settings.min_turning_radius == 0.0
            && settings.reverse_weight.is_infinite();
        (!is_plain).then(|| Self::new(settings))
    }

    pub fn new(settings: &Settings) -> Self {
        let (corners, radius) = (settings.footprint.vectors(), settings.robot_radius);
        let disc = Self {
            parts: Vec::new(),
            inscribed: radius,
            reach: 0.0,
            half_breadth: radius,
            least_width: 2.0 * radius,
            turning_radius: settings.min_turning_radius,
            reverse_weight: settings.reverse_weight,
            margin: settings.preferred_margin,
            blocking: Blocking::new(settings),
        };
        if corners.is_empty() {
            return disc;
        }
        let parts = convex_parts(&corners);
        let to_sides = sides(&corners).map(|[a, b]| nearest_on_segment(Vec2::zeros(), a, b).norm());
        let is_round_origin = encloses(&corners, Vec2::zeros());
        Self {
            inscribed: if is_round_origin { to_sides.fold(f64::INFINITY, f64::min) } else { 0.0 },
            reach: corners.iter().map(Vec2::norm).fold(0.0, f64::max),
            half_breadth: corners.iter().map(|corner| corner.y.abs()).fold(0.0, f64::max),
            least_width: parts.iter().map(|part| width(part)).fold(0.0, f64::max),
            margin: disc.margin.max(if settings.cost_weight > 0.0 {
                MARGIN_WITH_COSTS
            } else {
                0.0
            }),
            parts,
            ..disc
        }
    }

    pub fn reverses(&self) -> bool {
        self.reverse_weight.is_finite()
    }

    /// The same with its back as its front. Driving a curve from its far end, it sweeps the same ground.
    pub(super) fn turned_round(&self) -> Self {
        let parts = self.parts.iter().map(|part| part.iter().map(|&corner| -corner).collect());
        Self { parts: parts.collect(), ..self.clone() }
    }

    /// The scale of its manoeuvres, in metres.
    pub fn size(&self) -> f64 {
        self.reach.max(self.turning_radius).max(LEAST_SIZE)
    }

    /// The radius of the disc that classes are chosen for. A mesh stops about half the slack short of
    /// its disc's limit, so this one reaches about as far as the robot's origin can go.
    pub fn mesh_radius(&self) -> f64 {
        (self.inscribed - SLACK / 2.0).max(0.0)
    }

    /// That disc's margin. It leaves room for the rest of the body's breadth, and some for the swing
    /// of its corners.
    pub fn disc_margin(&self) -> f64 {
        let swing = (self.reach - self.half_breadth).max(0.0) / 4.0 + self.turning_radius / 10.0;
        self.margin + self.half_breadth - self.mesh_radius() + swing
    }
}

/// The polygon itself if it is convex, and otherwise its triangles.
fn convex_parts(corners: &[Vec2]) -> Vec<Vec<Vec2>> {
    let has_all_on = |sign: f64| {
        sides(corners).all(|[a, b]| corners.iter().all(|&corner| sign * turn(a, b, corner) >= 0.0))
    };
    let is_convex = has_all_on(1.0) || has_all_on(-1.0);
    // The whole, which is checked as its hull, is always a safe stand-in.
    (!is_convex).then(|| triangles(corners)).flatten().unwrap_or_else(|| vec![corners.to_vec()])
}

fn triangles(corners: &[Vec2]) -> Option<Vec<Vec<Vec2>>> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let points = corners.iter().map(|corner| Point2::new(corner.x, corner.y));
    mesh.add_constraint_edges(points, true).ok()?;
    let triangles = mesh.inner_faces().map(|face| face.positions().map(|at| Vec2::new(at.x, at.y)));
    let inside = triangles.filter(|[a, b, c]| encloses(corners, (a + b + c) / 3.0));
    Some(inside.map(Vec::from).collect())
}

/// The least distance between two parallel lines that hold a convex polygon.
fn width(part: &[Vec2]) -> f64 {
    let depth = |[a, b]: [Vec2; 2]| {
        part.iter().map(|&corner| turn(a, b, corner).abs()).fold(0.0, f64::max) / (b - a).norm()
    };
    sides(part).map(depth).fold(f64::INFINITY, f64::min)
}
