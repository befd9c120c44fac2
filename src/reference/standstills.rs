//! The places at which a recording got nowhere: the robot stood while its pose jittered, or
//! localisation set it back. Either would pass for a shunt.

use super::gears::RECORDED_SPAN;
use super::{DENSE, Sample};
use crate::support::geometry::Vec2;

/// A standing robot's pose stays within this many metres of its mean.
const JITTER: f64 = 0.35;

/// It turns back at least this often, and each time within this many points. No manoeuvre does.
const LEAST_REVERSALS: usize = 4;
const MOST_BETWEEN: usize = 6;

pub fn remove(samples: &mut Vec<Sample>) {
    if (1..samples.len() - 1).any(|at| step(samples, at - 1).dot(&step(samples, at)) <= 0.0) {
        let last = samples[samples.len() - 1];
        samples.dedup_by_key(|&mut (_, point)| point);
        samples.resize(samples.len().max(2), last);
        *samples = without_setbacks(&without_jitter(samples));
    }
}

fn step(samples: &[Sample], from: usize) -> Vec2 {
    samples[from + 1].1 - samples[from].1
}

fn turns_back(samples: &[Sample], at: usize) -> bool {
    (1..samples.len() - 1).contains(&at) && {
        let [before, after] = [step(samples, at - 1), step(samples, at)];
        before.dot(&after) < 0.0 && before.norm().max(after.norm()) <= DENSE
    }
}

/// The mean of each standstill stands for all its points.
fn without_jitter(samples: &[Sample]) -> Vec<Sample> {
    let (mut kept, mut at) = (Vec::with_capacity(samples.len()), 0);
    while at < samples.len() {
        let (last, mean) = standstill(samples, at).unwrap_or((at, samples[at].1));
        kept.push((samples[at].0, mean));
        at = last + 1;
    }
    kept
}

/// The last point and the mean of a standstill that begins at `first`.
fn standstill(samples: &[Sample], first: usize) -> Option<(usize, Vec2)> {
    turns_back(samples, first).then_some(())?;
    let (mut sum, mut longest) = (samples[first].1, step(samples, first - 1).norm());
    let (mut found, mut reversals) = ((first, sum), 1);
    for at in first + 1..samples.len() - 1 {
        let (count, point) = ((at - first) as f64, samples[at].1);
        longest = longest.max(step(samples, at - 1).norm());
        // A slow recording with some noise also turns back, but soon gets further than its steps are long.
        if (point - sum / count).norm() > JITTER.min(2.0 * longest) || at > found.0 + MOST_BETWEEN {
            break;
        }
        sum += point;
        if turns_back(samples, at) {
            (found, reversals) = ((at, sum / (count + 1.0)), reversals + 1);
        }
    }
    (reversals >= LEAST_REVERSALS).then_some(found)
}

/// A single step back, too short to be driven or too long for the recording's pace, is left out
/// with all that only makes up for it.
fn without_setbacks(samples: &[Sample]) -> Vec<Sample> {
    let (mut kept, mut at) = (Vec::with_capacity(samples.len()), 0);
    while at < samples.len() {
        kept.push(samples[at]);
        let mut next = at + 1;
        if turns_back(samples, at) && turns_back(samples, next) {
            let (back, pace) = (step(samples, at), step(samples, next).norm());
            if back.norm() < RECORDED_SPAN || back.norm() > 2.0 * pace {
                let is_behind = |(_, point): &&Sample| {
                    let offset = point - samples[at].1;
                    offset.dot(&back) >= 0.0 && offset.norm() <= back.norm()
                };
                next += samples[next..samples.len() - 1].iter().take_while(is_behind).count();
            }
        }
        at = next;
    }
    kept
}
