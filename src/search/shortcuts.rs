//! Routes that follow a taut path, but replace some of its stretches by shortest paths.
//!
//! From each of a few anchors, one bounded search finds the shortcuts to all later corners. A
//! sweep along the anchors then combines them, keeping at each anchor the routes that no other
//! beats in both length and Δγ. Those at the goal are a trade-off curve from the path's own class
//! to the shortest path.

use super::projections::Projections;
use super::shortest::{Tree, Until};
use super::sightlines::Sightlines;
use super::{Effort, Node, Problem};
use crate::map::homology::vector::{self, Block};
use crate::map::homology::winding::ClassKey;
use crate::map::mesh::funnel::Taut;
use crate::map::tangents::{node, vertex};

const ANCHORS: usize = 24;
const LABELS: usize = 16;

/// Shortcuts that save fewer metres than this are rounding.
const LEAST_SAVING: f64 = 1e-6;

/// A route from the start to the goal.
pub struct Combination {
    pub nodes: Vec<Node>,
    pub key: ClassKey,
    pub length: f64,
    /// Δγ as the basis measures it.
    pub estimate: f64,
}

/// The taut path, and the running totals at each of its nodes.
struct BasePath {
    nodes: Vec<Node>,
    lengths: Vec<f64>,
    keys: Vec<ClassKey>,
    projections: Vec<Vec<Block>>,
}

struct Shortcut {
    from: usize,
    to: usize,
    nodes: Vec<Node>,
    saving: f64,
    /// What it adds to a route's key, and to its γ.
    key: ClassKey,
    projection: Vec<Block>,
}

/// A route that takes some shortcuts before an anchor, and follows the base path from there on.
#[derive(Clone)]
struct ShortcutChoice {
    shortcuts: Vec<usize>,
    length: f64,
    key: ClassKey,
    /// γ − γ̄
    residual: Vec<Block>,
    estimate: f64,
}

pub struct Shortcuts<'a, 'b> {
    pub problem: &'a Problem<'a>,
    pub lines: &'a Sightlines<'a>,
    pub projections: &'b mut Projections<'a>,
    /// Longer routes are of no interest.
    pub bound: f64,
}

impl Shortcuts<'_, '_> {
    /// The trade-off curve of routes along `taut`. `to_go` is a node's distance to the goal.
    pub fn along(
        &mut self,
        taut: &Taut,
        to_go: impl Fn(Node) -> f64,
        effort: &mut Effort,
    ) -> Vec<Combination> {
        let base = self.base(taut);
        let anchors = self.anchors(&base);
        let last = base.nodes.len() - 1;
        let mut residual = base.projections[last].clone();
        self.problem.harmonics.add_path(&mut residual, -1.0, self.problem.reference.edges());
        let estimate = vector::norm(&residual);
        let mut labels = vec![ShortcutChoice {
            shortcuts: Vec::new(),
            length: taut.length,
            key: base.keys[last],
            residual,
            estimate,
        }];

        // For each anchor, the (anchor's labels, shortcut) pairs that rejoin just before it.
        let mut offers: Vec<Vec<(usize, usize)>> = vec![Vec::new(); anchors.len()];
        let (mut history, mut shortcuts) = (Vec::new(), Vec::new());
        let mut tree = self.lines.empty_tree();
        for (place, &anchor) in anchors.iter().enumerate() {
            labels = self.merge(labels, &offers[place], &history, &shortcuts);
            history.push(labels.clone());
            if anchor == last || effort.cut_short {
                continue;
            }
            let rest = taut.length - base.lengths[anchor];
            let bound = rest.min(self.bound - (labels[0].length - rest)) - LEAST_SAVING;
            if to_go(base.nodes[anchor]) <= bound {
                tree.plant(base.nodes[anchor]);
                tree.grow(
                    self.lines,
                    &to_go,
                    Until { target: None, bound, deadline: self.problem.deadline },
                    effort,
                );
                for shortcut in self.harvest(&base, anchor, &tree) {
                    offers[anchors.partition_point(|&a| a < shortcut.to)]
                        .push((place, shortcuts.len()));
                    shortcuts.push(shortcut);
                }
            }
        }
        labels.iter().map(|label| combine(&base, label, &shortcuts)).collect()
    }

    fn base(&mut self, taut: &Taut) -> BasePath {
        let corners = taut.corners.iter().map(|&(vertex, side)| node(vertex, side));
        let nodes: Vec<Node> =
            [self.lines.start()].into_iter().chain(corners).chain([self.lines.goal()]).collect();
        let (mut length, mut key, mut projection) =
            (0.0, ClassKey::default(), self.problem.harmonics.project(0.0, &[]));
        let (mut lengths, mut keys, mut projections) =
            (vec![length], vec![key], vec![projection.clone()]);
        for (link, ends) in nodes.windows(2).zip(taut.points.windows(2)) {
            let path = self.lines.edge_path(link);
            length += (ends[1] - ends[0]).norm();
            key += self.problem.winding.key(path.edges());
            self.problem.harmonics.add_path(&mut projection, 1.0, path.edges());
            lengths.push(length);
            keys.push(key);
            projections.push(projection.clone());
        }
        BasePath { nodes, lengths, keys, projections }
    }

    /// The two ends, and some of the corners at which the base path comes to an obstacle.
    fn anchors(&self, base: &BasePath) -> Vec<usize> {
        let (mesh, last) = (self.problem.mesh, base.nodes.len() - 1);
        let follows_wall = |place: usize| {
            let [before, here] = [place - 1, place].map(|place| vertex(base.nodes[place]));
            let edge = (place > 1).then(|| mesh.edge_between(before, here)).flatten();
            edge.is_some_and(|edge| mesh.is_wall(edge) || mesh.is_wall(edge.reversed()))
        };
        let contacts: Vec<usize> = (1..last).filter(|&place| !follows_wall(place)).collect();
        let count = contacts.len().min(ANCHORS);
        let spread = (0..count).map(|index| contacts[index * contacts.len() / count]);
        [0].into_iter().chain(spread).chain([last]).collect()
    }

    /// The shortcuts in `tree`, which is rooted at the base path's node `from`.
    fn harvest(&mut self, base: &BasePath, from: usize, tree: &Tree) -> Vec<Shortcut> {
        let mut found: Vec<Shortcut> = Vec::new();
        for to in from + 1..base.nodes.len() {
            let branch = tree.branch(base.nodes[to]);
            let saving = base.lengths[to] - base.lengths[from] - branch.length;
            let key = branch.key - (base.keys[to] - base.keys[from]);
            // A path that rejoined the base path earlier is the same shortcut.
            let is_known =
                |known: &Shortcut| known.key == key && known.saving >= saving - LEAST_SAVING;
            if saving < LEAST_SAVING || found.len() >= 8 * ANCHORS || found.iter().any(is_known) {
                continue;
            }
            let Some(nodes) = tree.path_to(base.nodes[to]) else { continue };
            let mut projection = base.projections[from].clone();
            self.projections.add(&mut projection, &nodes);
            vector::add(&mut projection, -1.0, &base.projections[to]);
            found.push(Shortcut { from, to, nodes, saving, key, projection });
        }
        found
    }

    /// The labels at an anchor, shortest first: those of the one before, and those on offer.
    fn merge(
        &self,
        carried: Vec<ShortcutChoice>,
        offers: &[(usize, usize)],
        history: &[Vec<ShortcutChoice>],
        shortcuts: &[Shortcut],
    ) -> Vec<ShortcutChoice> {
        let mut options: Vec<(f64, f64, &ShortcutChoice, Option<usize>)> =
            carried.iter().map(|label| (label.length, label.estimate, label, None)).collect();
        for &(anchor, index) in offers {
            let shortcut = &shortcuts[index];
            options.extend(history[anchor].iter().map(|label| {
                let estimate = vector::norm_of_sum(&label.residual, 1.0, &shortcut.projection);
                (label.length - shortcut.saving, estimate, label, Some(index))
            }));
        }
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut least = f64::INFINITY;
        options.retain(|option| {
            option.1 < least - 1e-3 && {
                least = option.1;
                true
            }
        });

        // Thin a long front evenly, but keep its ends and its cheapest.
        let cost =
            |place: &usize| options[*place].0 + self.problem.alpha.min(1e9) * options[*place].1;
        let cheapest = (0..options.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let stride = options.len().div_ceil(LABELS);
        let kept = |&place: &usize| {
            place % stride == 0 || place + 1 == options.len() || Some(place) == cheapest
        };
        let extended = |place: usize| {
            let (length, estimate, label, shortcut) = options[place];
            let mut label = ShortcutChoice { length, estimate, ..label.clone() };
            if let Some(index) = shortcut {
                label.shortcuts.push(index);
                label.key += shortcuts[index].key;
                vector::add(&mut label.residual, 1.0, &shortcuts[index].projection);
            }
            label
        };
        (0..options.len()).filter(kept).map(extended).collect()
    }
}

fn combine(base: &BasePath, label: &ShortcutChoice, shortcuts: &[Shortcut]) -> Combination {
    let mut nodes = base.nodes.clone();
    for shortcut in label.shortcuts.iter().rev().map(|&index| &shortcuts[index]) {
        nodes.splice(shortcut.from..=shortcut.to, shortcut.nodes.iter().copied());
    }
    Combination { nodes, key: label.key, length: label.length, estimate: label.estimate }
}
