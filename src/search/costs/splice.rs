//! Lines that follow one of two lines in some places, and the other elsewhere.

use super::field::CostField;
use crate::map::homology::tracking::Tracked;
use crate::map::mesh::Location;
use crate::support::geometry::Vec2;

/// Metres between the points that are tried as junctions.
const SPACING: f64 = 0.4;

/// Only this many forks, those that save the most, are tried.
const MOST_FORKS: usize = 6;

/// A stretch on which the two lines pass some obstacle on different sides.
#[derive(Clone, Copy)]
struct Fork {
    /// Where it begins and ends, as a point's place in each line.
    from: [usize; 2],
    to: [usize; 2],
}

/// `own` with each of the stretches where `other` takes another side, alone and with those that
/// save more.
pub fn mixtures(
    costs: &CostField,
    start: Location,
    own: &[Vec2],
    other: &[Vec2],
) -> Vec<Vec<Vec2>> {
    let mut forks = forks(costs, start, own, other);
    if forks.len() < 2 {
        return Vec::new();
    }
    let saving = |&Fork { from, to }: &Fork| {
        costs.rates.weigh(&own[from[0]..=to[0]]) - costs.rates.weigh(&other[from[1]..=to[1]])
    };
    forks.sort_by(|a, b| saving(b).total_cmp(&saving(a)));
    forks.truncate(MOST_FORKS);

    let together = (2..=forks.len()).map(|count| &forks[..count]);
    let splice = |taken: &[Fork]| {
        let mut taken = taken.to_vec();
        taken.sort_by_key(|fork| fork.from);
        let (mut line, mut done) = (Vec::new(), 0);
        for Fork { from, to } in taken {
            line.extend(&own[done..=from[0]]);
            line.extend(&other[from[1]..=to[1]]);
            done = to[0];
        }
        [&line, &own[done..]].concat()
    };
    forks.chunks(1).chain(together).map(splice).collect()
}

/// Where the lines see each other, their keys differ by the sides taken so far. A fork changes that.
fn forks(costs: &CostField, start: Location, own: &[Vec2], other: &[Vec2]) -> Vec<Fork> {
    let [own, other] = [own, other].map(|line| junctions(costs, start, line));
    let (mut forks, mut last, mut offset) = (Vec::new(), [0, 0], Default::default());
    for &(place, at) in &own {
        let gap = |(_, theirs): &&(usize, Tracked)| (theirs.point() - at.point()).norm();
        let ahead = other[other.partition_point(|junction| junction.0 < last[1])..].iter();
        let Some(&(their_place, theirs)) = ahead.min_by(|a, b| gap(a).total_cmp(&gap(b))) else {
            break;
        };
        let Some(key) = costs.tracker.key_at(at, theirs.location) else { continue };
        if key - theirs.key != offset {
            forks.push(Fork { from: last, to: [place, their_place] });
        }
        (last, offset) = ([place, their_place], key - theirs.key);
    }
    forks
}

/// Some of the points of `line`, its last among them, with their places and classes.
fn junctions(costs: &CostField, start: Location, line: &[Vec2]) -> Vec<(usize, Tracked)> {
    let mut at = Tracked::start(start);
    let mut junctions = vec![(0, at)];
    for (place, &point) in line.iter().enumerate() {
        let Some(next) = costs.tracker.advance(at, point) else { break };
        at = next;
        if place + 1 == line.len()
            || (point - junctions[junctions.len() - 1].1.point()).norm() >= SPACING
        {
            junctions.push((place, at));
        }
    }
    junctions
}
