//! Searching only the hard intervals of a chain, so that the work follows those and not its length.

use std::ops::Range;

use super::connection::Connection;
use super::curves::{Curve, CurvePlanner};
use super::end_pose::EndPose;
use super::gaps::Blockage;
use super::gears::Gears;
use super::link::{Chain, Link};
use super::moves::Move;
use super::search::{PATIENCE, SHORT_PATIENCE};
use crate::map::Scene;
use crate::support::geometry::Vec2;

/// An interval begins at least this many anchors before a hard link, and ends as many after it.
const RUN_UP: usize = 12;

impl CurvePlanner<'_> {
    /// The curve of `chain`, searched again round its missing links, and round its dearest ones until the rest
    /// cost less than `fair`. Also returns what made it change sides, where it had to.
    pub fn mended(
        &self,
        scene: &Scene,
        chain: &Chain,
        fair: f64,
        keeps_sides: bool,
    ) -> Option<(Curve, Vec<Blockage>)> {
        let (links, intervals) = (&chain.links, self.hard_intervals(chain, fair));
        // Of a chain that is all hard, there is nothing to keep.
        (intervals.first() != Some(&(0..links.len() - 1))).then_some(())?;

        let kept = |links: &[Link]| {
            let ways = links.iter().filter_map(|link| link.way);
            ways.flat_map(Connection::moves).collect::<Vec<Move>>()
        };
        let mut first = links[1].way.map(|way| way.start);
        let (mut moves, mut blockages, mut done) = (Vec::new(), Vec::new(), 0);
        for Range { start, end } in intervals {
            let is_linked = links[start + 1..=end].iter().all(|link| link.way.is_some());
            let found = self.between(chain, [links[start], links[end]], |own, line| {
                // The route's patience is shared out by length.
                let share = if is_linked { 0 } else { PATIENCE * line.len() / chain.anchors.len() };
                let patience = share.max(SHORT_PATIENCE);
                match own.search_patiently(scene, line, !keeps_sides, patience) {
                    Err(Some(blockage)) if keeps_sides && !is_linked => {
                        blockages.push(blockage);
                        own.search_patiently(scene, line, true, PATIENCE).ok()
                    }
                    found => found.ok(),
                }
            });
            match found.filter(|found| found.cost < links[end].cost - links[start].cost) {
                Some(found) => {
                    first = if start == 0 { Some(found.start) } else { first };
                    moves.extend(kept(&links[done + 1..=start]).into_iter().chain(found.moves));
                    done = end;
                }
                None => is_linked.then_some(())?,
            }
        }
        moves.extend(kept(&links[done + 1..]));
        let (cost, headway) = self.try_moves(self.first_headway(), first?, &moves)?;
        (headway.gates == self.gates().len() && headway.run.may_stop())
            .then_some((Curve { start: first?, moves, cost }, blockages))
    }

    /// Each runs from the end of one link to that of another.
    fn hard_intervals(&self, chain: &Chain, fair: f64) -> Vec<Range<usize>> {
        let (links, last) = (&chain.links, chain.links.len() - 1);
        let excess = |at: usize| {
            let [from, to] = [links[at - 1], links[at]];
            (to.cost - from.cost - self.rates.weigh(&chain.line([from, to])), at)
        };
        let mut dearest: Vec<(f64, usize)> = (1..=last).map(excess).collect();
        dearest.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut cost, mut intervals) = (links[last].cost, Vec::new());
        for (excess, at) in dearest {
            if cost <= fair && links[at].way.is_some() {
                break;
            }
            cost -= excess;
            let is_an_end = |own: usize, anchor: usize| {
                links[own].to.abs_diff(anchor) >= RUN_UP && links[own].headway.run.may_stop()
            };
            let start = (0..at).rfind(|&own| is_an_end(own, links[at - 1].to));
            let end = (at..last).find(|&own| is_an_end(own, links[at].to));
            intervals.push(start.unwrap_or(0)..end.unwrap_or(last));
        }
        intervals.sort_by_key(|own| own.start);
        intervals.dedup_by(|next, kept| {
            let overlaps = next.start <= kept.end;
            kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
            overlaps
        });
        intervals
    }

    /// Calls `job` with the same task from the end of one link to that of another, and the row's line there.
    fn between<T>(
        &self,
        chain: &Chain,
        ends @ [from, to]: [Link; 2],
        job: impl FnOnce(&CurvePlanner, &[Vec2]) -> T,
    ) -> T {
        let [(_, first), (_, last)] = ends.map(|link| chain.anchors[link.to]);
        let corridor = self.corridor.map(|corridor| {
            let end = if to.to + 1 == chain.anchors.len() { corridor.end() } else { last.pass.to };
            corridor.part([first.pass.from, end], from.headway.gates.min(last.gates)..last.gates)
        });
        let end = |link: Link| {
            let (anchor, headway) = chain.anchors[link.to];
            anchor
                .end
                .map_or(EndPose::exact(anchor.pose, headway.at.location), |own| self.ends[own])
        };
        let taught = self.gears.taught.map(|_| from.headway.run.usual);
        let gears = if from.to == 0 { self.gears } else { Gears { taught, ..Gears::default() } };
        let own = CurvePlanner { corridor: corridor.as_ref(), ends: ends.map(end), gears, ..*self };
        job(&own, &chain.line(ends))
    }
}
