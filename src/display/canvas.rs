//! Lines, dots and text as markers, in the ways that RViz 2 draws well.

use crate::support::geometry::{Point, thinned};

/// Metres between the points of a line, which are thinned to keep the message small.
const LINE_SPACING: f64 = 0.1;

/// The width of a letter and the pitch of lines, for text of height 1.
const LETTER: f64 = 0.47;
const PITCH: f64 = 1.3;

pub type Colour = [u8; 3];

/// Not white, which would pass for free space.
const PLATE: Colour = [255, 248, 220];

/// What is drawn over what. Markers at the same height cover each other in no fixed order.
#[derive(Clone, Copy)]
pub enum Layer {
    Mesh = 1,
    Chain,
    Lanes,
    ClosedLanes,
    Reference,
    Passed,
    Alternatives,
    Missed = 34,
    Answer = 40,
    Swerves = 46,
    Arrows = 52,
    Dots,
    Plates = 80,
    Text = 90,
}

impl Layer {
    pub fn height(self) -> f64 {
        0.005 * f64::from(self as u8)
    }
}

/// The numbers are those of `visualization_msgs/Marker`.
#[derive(Clone, Copy)]
pub enum Kind {
    LineStrip = 4,
    LineList = 5,
    SphereList = 7,
    Text = 9,
    TriangleList = 11,
}

/// The fields of a `visualization_msgs/Marker` that are used.
pub struct Marker {
    pub namespace: &'static str,
    pub id: i32,
    pub kind: Kind,
    pub position: [f64; 3],
    pub scale: [f64; 3],
    pub colour: [f32; 3],
    pub points: Vec<Point>,
    pub text: String,
}

pub struct Canvas {
    /// The height of text, in metres. All sizes are multiples of it, to suit the view.
    pub unit: f64,
    markers: Vec<Marker>,
    /// The low and high corners of the text so far.
    plates: Vec<[Point; 2]>,
}

impl Canvas {
    pub fn new(unit: f64) -> Self {
        Self { unit, markers: Vec::new(), plates: Vec::new() }
    }

    pub fn finish(self) -> Vec<Marker> {
        self.markers
    }

    fn add(
        &mut self,
        name: &'static str,
        kind: Kind,
        height: f64,
        scale: [f64; 3],
        colour: Colour,
    ) -> &mut Marker {
        let place = self.markers.len();
        self.markers.push(Marker {
            namespace: name,
            id: self.markers.iter().filter(|marker| marker.namespace == name).count() as i32,
            kind,
            position: [0.0, 0.0, height],
            scale,
            colour: colour.map(|channel| f32::from(channel) / 255.0),
            points: Vec::new(),
            text: String::new(),
        });
        &mut self.markers[place]
    }

    fn points(
        &mut self,
        name: &'static str,
        kind: Kind,
        points: &[Point],
        height: f64,
        size: [f64; 3],
        colour: Colour,
    ) {
        if !points.is_empty() {
            self.add(name, kind, height, size, colour).points = points.to_vec();
        }
    }

    pub fn line(
        &mut self,
        name: &'static str,
        points: &[Point],
        height: f64,
        width: f64,
        colour: Colour,
    ) {
        if points.len() > 1 {
            self.points(
                name,
                Kind::LineStrip,
                &thinned(points, LINE_SPACING),
                height,
                [width * self.unit, 0.0, 0.0],
                colour,
            );
        }
    }

    pub fn segments(
        &mut self,
        name: &'static str,
        ends: &[[Point; 2]],
        layer: Layer,
        width: f64,
        colour: Colour,
    ) {
        let size = [width * self.unit, 0.0, 0.0];
        self.points(name, Kind::LineList, ends.as_flattened(), layer.height(), size, colour);
    }

    pub fn dots(&mut self, name: &'static str, points: &[Point], size: f64, colour: Colour) {
        let size = [size * self.unit, size * self.unit, 0.05];
        self.points(name, Kind::SphereList, points, Layer::Dots.height(), size, colour);
    }

    /// The width and height of a plate with these lines on it.
    pub fn measure(&self, lines: &[(String, Colour)]) -> [f64; 2] {
        let longest = lines.iter().map(|(text, _)| text.len()).max().unwrap_or(0);
        [LETTER * longest as f64 + 0.7, PITCH * lines.len() as f64 + 0.1]
            .map(|units| units * self.unit)
    }

    /// Whether a plate of `size` about `centre` would cover text that is there.
    pub fn is_taken(&self, centre: Point, size: [f64; 2]) -> bool {
        let overlaps = |[low, high]: &[Point; 2]| {
            (0..2).all(|axis| {
                centre[axis] - size[axis] / 2.0 < high[axis]
                    && low[axis] < centre[axis] + size[axis] / 2.0
            })
        };
        self.plates.iter().any(overlaps)
    }

    /// Lines of text on a plate, which keeps them legible over any map.
    pub fn text(&mut self, name: &'static str, centre @ [x, y]: Point, lines: &[(String, Colour)]) {
        let size @ [width, height] = self.measure(lines);
        self.plates
            .push([-0.5, 0.5].map(|side| [0, 1].map(|axis| centre[axis] + side * size[axis])));
        let corners =
            [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let corners = corners.map(|[across, up]| [x + across * width / 2.0, y + up * height / 2.0]);
        self.points(
            "plates",
            Kind::TriangleList,
            &corners,
            Layer::Plates.height(),
            [1.0; 3],
            PLATE,
        );

        // With no width of its own, a space is a metre wide. Only ASCII shows.
        let scale = [0.36 * self.unit, 0.0, self.unit];
        for (row, (text, colour)) in lines.iter().enumerate() {
            let rise = PITCH * self.unit * ((lines.len() - 1) as f64 / 2.0 - row as f64);
            let marker = self.add(name, Kind::Text, Layer::Text.height(), scale, *colour);
            (marker.position[0], marker.position[1]) = (x, y + rise);
            marker.text = text.replace(|letter: char| !(' '..='~').contains(&letter), "?");
        }
    }
}
