//! The places along the lanes at which a robot may join or leave them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use static_aabb2d_index::{Control, StaticAABB2DIndexBuilder};

use crate::support::error::{Error, Result};
use crate::support::geometry::{Point, Vec2, dense, thinned};

/// Stations are at most this many metres apart. A recording's points are thinned to half of it.
const SPACING: f64 = 0.5;

/// Stations within this many metres are near each other, and each knows at most this many such.
const NEAR: f64 = 0.75;
const MOST_NEAR: usize = 8;

type Numbers = SmallVec<[u32; 4]>;

pub struct Station {
    /// In the map's frame.
    pub point: Vec2,
    /// The next along each lane. Lanes share a station where they meet exactly.
    pub onward: Numbers,
    /// The number of the lane that leads to each of those.
    lanes: Numbers,
    /// Those of other lanes, as where two recordings cross.
    pub near: Numbers,
}

#[derive(Default)]
pub struct Stations {
    pub all: Vec<Station>,
    squares: FxHashMap<[i64; 2], Numbers>,
}

impl Stations {
    pub fn new<'a>(lanes: impl Iterator<Item = &'a [Point]>) -> Result<Self> {
        let (mut own, mut numbers) = (Self::default(), FxHashMap::default());
        for (lane_number, lane) in (0..).zip(lanes) {
            let mut last: Option<u32> = None;
            for point in spaced(lane) {
                let millimetres: [i64; 2] =
                    point.map(|metres| (1e3 * metres).round() as i64).into();
                let number = *numbers.entry(millimetres).or_insert_with(|| own.add(point));
                if let Some(before) = last.replace(number).filter(|&before| before != number) {
                    let Station { onward, lanes, .. } = &mut own.all[before as usize];
                    if !onward.contains(&number) {
                        onward.push(number);
                        lanes.push(lane_number);
                    }
                }
            }
        }
        own.find_near().map(|()| own)
    }

    fn add(&mut self, point: Vec2) -> u32 {
        let number = self.all.len() as u32;
        self.all.push(Station {
            point,
            onward: Numbers::new(),
            lanes: Numbers::new(),
            near: Numbers::new(),
        });
        self.squares.entry(square(point)).or_default().push(number);
        number
    }

    fn find_near(&mut self) -> Result<()> {
        let mut index = StaticAABB2DIndexBuilder::new(self.all.len());
        for Station { point, .. } in &self.all {
            index.add(point.x, point.y, point.x, point.y);
        }
        let index = index.build().map_err(|error| Error::Internal(error.to_string()))?;
        for own in 0..self.all.len() {
            let (point, mut near) = (self.all[own].point, Numbers::new());
            let leads = |from: usize, to: usize| self.all[from].onward.contains(&(to as u32));
            index.visit_neighbors(point.x, point.y, &mut |other: usize, square: f64| {
                if square > NEAR * NEAR || near.len() == MOST_NEAR {
                    return Control::Break(());
                }
                near.extend(
                    (other != own && !leads(own, other) && !leads(other, own))
                        .then_some(other as u32),
                );
                Control::Continue
            });
            self.all[own].near = near;
        }
        Ok(())
    }

    /// The number of the lane that leads from one station to another, if one does.
    pub fn lane(&self, from: u32, to: u32) -> Option<usize> {
        let Station { onward, lanes, .. } = &self.all[from as usize];
        Some(lanes[onward.iter().position(|&own| own == to)?] as usize)
    }

    /// Those in the square of [`NEAR`] metres that holds `point`.
    pub fn at(&self, point: Vec2) -> &[u32] {
        self.squares.get(&square(point)).map_or(&[], |numbers| numbers)
    }

    /// Those in that square and the eight round it.
    pub fn around(&self, point: Vec2) -> impl Iterator<Item = u32> {
        let offsets = [-NEAR, 0.0, NEAR];
        let middles =
            offsets.into_iter().flat_map(move |x| offsets.map(|y| point + Vec2::new(x, y)));
        middles.flat_map(|middle| self.at(middle)).copied()
    }
}

fn square(point: Vec2) -> [i64; 2] {
    point.map(|metres| (metres / NEAR).floor() as i64).into()
}

fn spaced(lane: &[Point]) -> Vec<Vec2> {
    let points: Vec<Vec2> = thinned(lane, SPACING / 2.0).into_iter().map(Vec2::from).collect();
    dense(&points, SPACING)
}
