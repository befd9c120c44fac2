//! Gaussian elimination of an electric network, as star-mesh transforms in order of least degree.
//!
//! Most of a mesh's triangles have one or two neighbours, and go at no cost. So a general sparse solver
//! is no faster, and is slow to compile. This only ever adds positive
//! numbers, so nothing cancels.

#[derive(Clone, Copy)]
pub struct Branch {
    pub to: u32,
    pub conductance: f64,
}

#[derive(Clone, Default)]
struct Node {
    branches: Vec<Branch>,
    /// At most this many branches lead to a node that is gone, or run beside another.
    stale: u32,
    to_ground: f64,
}

/// A node as it is taken out.
pub struct Star {
    pub node: u32,
    /// To the nodes that are left.
    pub branches: Vec<Branch>,
    /// The conductance of those and to the ground together.
    pub total: f64,
}

/// Yields every node's star.
pub struct Elimination {
    nodes: Vec<Node>,
    /// For each node [`GONE`], or else [`UNLISTED`] but while a list that holds it is tidied.
    slots: Vec<u32>,
    /// For each number of branches, the nodes that have had it. All before `least` are empty.
    by_degree: Vec<Vec<u32>>,
    least: usize,
}

const GONE: u32 = u32::MAX;
const UNLISTED: u32 = u32::MAX - 1;

impl Elimination {
    /// `links` are (node, node, conductance). The nodes from `size` up are the ground.
    pub fn new(size: usize, links: impl Iterator<Item = (u32, u32, f64)>) -> Self {
        let mut nodes = vec![Node::default(); size];
        for (a, b, conductance) in links {
            for (from, to) in [(a, b), (b, a)] {
                match nodes.get_mut(from as usize) {
                    Some(node) if (to as usize) < size => {
                        node.branches.push(Branch { to, conductance })
                    }
                    Some(node) => node.to_ground += conductance,
                    None => {}
                }
            }
        }
        let mut this = Self { nodes, slots: vec![UNLISTED; size], by_degree: Vec::new(), least: 0 };
        (0..size as u32).rev().for_each(|node| this.enqueue(node));
        this
    }

    fn enqueue(&mut self, node: u32) {
        let degree = self.nodes[node as usize].branches.len();
        if degree >= self.by_degree.len() {
            self.by_degree.resize(degree + 1, Vec::new());
        }
        self.by_degree[degree].push(node);
        self.least = self.least.min(degree);
    }

    fn dequeue(&mut self) -> Option<u32> {
        loop {
            let Some(node) = self.by_degree.get_mut(self.least)?.pop() else {
                self.least += 1;
                continue;
            };
            let degree = self.nodes[node as usize].branches.len();
            if self.slots[node as usize] != GONE && degree == self.least {
                return Some(node);
            }
        }
    }

    /// Drops a node's branches to those that are gone, and merges those that run side by side.
    fn tidy(&mut self, node: u32) {
        let Node { branches, stale, .. } = &mut self.nodes[node as usize];
        let mut kept = 0;
        for index in 0..branches.len() {
            let branch = branches[index];
            match &mut self.slots[branch.to as usize] {
                &mut GONE => {}
                slot @ &mut UNLISTED => {
                    *slot = kept as u32;
                    branches[kept] = branch;
                    kept += 1;
                }
                slot => branches[*slot as usize].conductance += branch.conductance,
            }
        }
        branches.truncate(kept);
        branches.iter().for_each(|branch| self.slots[branch.to as usize] = UNLISTED);
        *stale = 0;
    }
}

impl Iterator for Elimination {
    type Item = Star;

    fn next(&mut self) -> Option<Star> {
        let node = self.dequeue()?;
        self.tidy(node);
        self.slots[node as usize] = GONE;
        let Node { branches, to_ground, .. } = std::mem::take(&mut self.nodes[node as usize]);
        let total = to_ground + branches.iter().map(|branch| branch.conductance).sum::<f64>();

        for own in &branches {
            let (neighbour, share) = (&mut self.nodes[own.to as usize], own.conductance / total);
            let others = branches.iter().filter(|other| other.to != own.to);
            let bypass =
                |other: &Branch| Branch { conductance: share * other.conductance, ..*other };
            neighbour.branches.extend(others.map(bypass));
            neighbour.to_ground += share * to_ground;
            // A large hole has thousands of branches, too many to go through at every change.
            neighbour.stale += branches.len() as u32;
            if 8 * neighbour.stale as usize >= neighbour.branches.len() {
                self.tidy(own.to);
            }
            self.enqueue(own.to);
        }
        Some(Star { node, branches, total })
    }
}
