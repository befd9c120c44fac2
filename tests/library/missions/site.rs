//! Crates and walls round a route, and the costmap that a laser makes of them.

use fastrand::Rng;
use hstar::{Grid, Point};

use super::Vehicle;
use crate::body_checks::Pose;
use crate::oracle::distance;

pub const SIZE: Point = [22.0, 18.0];
const CELL: f64 = 0.05;

/// Nav2's stock inflation: its radius, and how fast costs fall.
const INFLATION: (f64, f64) = (0.7, 3.0);

/// Metres that the laser sees.
const RANGE: f64 = 3.0;

#[derive(Clone, Copy)]
struct Block {
    middle: Point,
    half: Point,
}

impl Block {
    fn within(&[left, bottom, right, top]: &[f64; 4]) -> Self {
        Self {
            middle: [f64::midpoint(left, right), f64::midpoint(bottom, top)],
            half: [(right - left) / 2.0, (top - bottom) / 2.0],
        }
    }

    fn gap(&self, at: Point) -> f64 {
        let [x, y] =
            [0, 1].map(|axis| ((at[axis] - self.middle[axis]).abs() - self.half[axis]).max(0.0));
        x.hypot(y)
    }
}

pub struct Site {
    vehicle: Vehicle,
    blocks: Vec<Block>,
    /// Someone who stands on the route, from when the robot sees them and for some seconds.
    visitor: Block,
    pub visitor_stays: u32,
}

impl Site {
    pub fn around(way: &[Point], vehicle: Vehicle, rng: &mut Rng) -> Self {
        let is_mid_way =
            |at: &&Point| [0, way.len() - 1].iter().all(|&end| distance(way[end], **at) > 2.5);
        let middle = *rng.choice(way.iter().filter(is_mid_way).collect::<Vec<_>>()).unwrap();
        let visitor = Block { middle, half: [0.2; 2] };
        let mut random_block = || {
            let (long, short) = (0.2 + 2.0 * rng.f64().powi(3), 0.05 + 0.3 * rng.f64());
            let half = if rng.bool() { [long, short] } else { [short, long] };
            Block { middle: SIZE.map(|side| side * rng.f64()), half }
        };
        let leaves_room = |block: &Block| {
            way.iter().all(|&at| block.gap(at) > vehicle.room) && block.gap(middle) > 2.2
        };
        let blocks = (0..70).map(|_| random_block()).filter(leaves_room).collect();
        Self { vehicle, blocks, visitor, visitor_stays: if rng.bool() { 3 } else { u32::MAX } }
    }

    /// Only `walls`, each as its left, bottom, right and top.
    pub fn of(walls: &[[f64; 4]], vehicle: Vehicle) -> Self {
        let blocks = walls.iter().map(Block::within).collect();
        Self {
            vehicle,
            visitor: Block { middle: [-9.0; 2], half: [0.0; 2] },
            blocks,
            visitor_stays: 0,
        }
    }

    /// With something that the robot learns of only when it sees it.
    pub fn with_unmapped(self, obstacle: [f64; 4]) -> Self {
        Self { visitor: Block::within(&obstacle), visitor_stays: u32::MAX, ..self }
    }

    pub fn is_visitor_in_sight(&self, from: Point) -> bool {
        self.visitor.gap(from) < RANGE
    }

    /// The metres by which the visitor may keep the robot further from `place`.
    pub fn swerve_at(&self, place: Point) -> f64 {
        if self.visitor.gap(place) < RANGE { self.vehicle.room + 0.4 } else { 0.0 }
    }

    fn present(&self, has_visitor: bool) -> impl Iterator<Item = &Block> {
        self.blocks.iter().chain(has_visitor.then_some(&self.visitor))
    }

    /// What is in range of the robot seems up to a cell larger than it is.
    pub fn costmap(&self, [x, y, _]: Pose, has_visitor: bool, rng: &mut Rng) -> Grid {
        let [width, height] = SIZE.map(|side| (side / CELL).round() as usize);
        let mut costs = vec![0; width * height];
        for block in self.present(has_visitor) {
            let noise = if block.gap([x, y]) < RANGE { CELL * rng.f64() } else { 0.0 };
            let seen = Block { half: block.half.map(|half| half + noise), ..*block };
            let cells = |axis: usize| {
                let [first, last] = [-1.0, 1.0].map(|side| {
                    ((seen.middle[axis] + side * (seen.half[axis] + INFLATION.0)) / CELL) as usize
                });
                first..[width, height][axis].min(last + 1)
            };
            for (column, row) in cells(1).flat_map(|row| cells(0).map(move |column| (column, row)))
            {
                let gap = seen.gap([column, row].map(|cell| (cell as f64 + 0.5) * CELL));
                costs[row * width + column] = self.cost(gap).max(costs[row * width + column]);
            }
        }
        Grid::from_costmap(width, height, CELL, [0.0; 3], &costs).unwrap()
    }

    fn cost(&self, gap: f64) -> u8 {
        match gap - self.vehicle.inscribed {
            _ if gap < CELL / 2.0 => 254,
            ..=0.0 => 253,
            beyond if gap <= INFLATION.0 => (252.0 * (-INFLATION.1 * beyond).exp()) as u8,
            _ => 0,
        }
    }

    pub fn touches(&self, [x, y, yaw]: Pose, has_visitor: bool) -> bool {
        let Vehicle { corners, inscribed, .. } = self.vehicle;
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let outline = sides.flat_map(|(a, b)| {
            (0..20).map(|step| {
                [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * f64::from(step) / 20.0)
            })
        });
        let (sin, cos) = yaw.sin_cos();
        let outline: Vec<Point> = outline
            .map(|[ahead, left]| [x + ahead * cos - left * sin, y + ahead * sin + left * cos])
            .collect();
        self.present(has_visitor).any(|block| {
            block.gap([x, y]) < inscribed || outline.iter().any(|&at| block.gap(at) == 0.0)
        })
    }
}
