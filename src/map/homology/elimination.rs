//! Gaussian elimination of an electric network, as star-mesh transforms.
//!
//! Taking a node out joins each pair of its neighbours by a new branch. That only ever adds positive
//! numbers, so nothing cancels. A general sparse solver is no faster, and is slow to compile.

use crate::support::error::{Error, Result};
use crate::support::rows::Rows;

/// Another node, and the conductance to it.
pub type Subtree = (u32, f64);

/// Each node as it is taken out, in that order.
pub struct Stars {
    /// Each node's place in the order.
    pub places: Vec<u32>,
    /// To the places that are left, in rising order.
    pub branches: Rows<Subtree>,
    /// The conductance of those and to the ground together.
    pub totals: Vec<f64>,
}

/// `links` are (node, node, conductance). The nodes from `size` up are the ground.
pub fn eliminate(size: usize, links: impl Iterator<Item = (u32, u32, f64)>) -> Result<Stars> {
    let (mut to_ground, mut inner) = (vec![0.0; size], Vec::new());
    for (a, b, conductance) in links {
        match (a.min(b), a.max(b)) {
            (a, b) if (b as usize) < size => inner.push((a, b, conductance)),
            (a, _) if (a as usize) < size => to_ground[a as usize] += conductance,
            _ => {}
        }
    }
    let (order, places) = order_of_least_fill(size, &inner)?;
    let mut to_ground: Vec<f64> = order.iter().map(|&node| to_ground[node as usize]).collect();
    let own = Rows::grouped(size, &inner, |&(a, b, conductance)| {
        let [a, b] = [a, b].map(|node| places[node as usize]);
        (a.min(b), (a.max(b), conductance))
    });

    let (mut branches, mut totals) = (Rows::<Subtree>::new(), Vec::<f64>::with_capacity(size));
    let (mut star, mut waiting) = (Star::new(size), Waiting::new(size));
    for place in 0..size {
        own.row(place).iter().for_each(|&(to, conductance)| star.add(to, conductance));
        while let Some((earlier, item)) = waiting.pop(place) {
            let share = branches.items[item].1 / totals[earlier];
            to_ground[place] += share * to_ground[earlier];
            let rest = &branches.items[item + 1..branches.range(earlier).end];
            rest.iter().for_each(|&(to, conductance)| star.add(to, share * conductance));
            waiting.push(earlier, item + 1, rest);
        }
        star.move_into(&mut branches);
        waiting.push(place, branches.range(place).start, branches.row(place));
        totals
            .push(branches.row(place).iter().fold(to_ground[place], |sum, branch| sum + branch.1));
    }
    match totals.iter().all(|total| total.is_normal()) {
        true => Ok(Stars { places, branches, totals }),
        false => Err(Error::Internal("a part of the mesh has no boundary".into())),
    }
}

/// The nodes in an order that makes few new branches, and each one's place in it.
fn order_of_least_fill(size: usize, links: &[(u32, u32, f64)]) -> Result<(Vec<u32>, Vec<u32>)> {
    let diagonal = (0..size as u32).map(|node| (node, node));
    let entries: Vec<_> = diagonal.chain(links.iter().map(|&(a, b, _)| (a, b))).collect();
    let pattern = Rows::grouped(size, &entries, |&entry| entry);
    amd::order(size as u32, pattern.bounds(), &pattern.items, &amd::Control::default())
        .map(|(order, places, _)| (order, places))
        .map_err(|status| Error::Internal(format!("the mesh could not be ordered: {status:?}")))
}

/// The branches of one node while they are summed.
struct Star {
    conductances: Vec<Option<f64>>,
    neighbours: Vec<u32>,
}

impl Star {
    fn new(size: usize) -> Self {
        Self { conductances: vec![None; size], neighbours: Vec::new() }
    }

    fn add(&mut self, to: u32, conductance: f64) {
        *self.conductances[to as usize].get_or_insert_with(|| {
            self.neighbours.push(to);
            0.0
        }) += conductance;
    }

    fn move_into(&mut self, rows: &mut Rows<Subtree>) {
        self.neighbours.sort_unstable();
        let take = |to: u32| Some((to, self.conductances[to as usize].take()?));
        rows.items.extend(self.neighbours.drain(..).filter_map(take));
        rows.end_row();
    }
}

/// A star that is out waits at the first of its neighbours that is still in, in a linked list.
struct Waiting {
    first_at: Vec<Option<u32>>,
    /// For each star the one behind it, and the number of its branch to where they wait.
    entries: Vec<(Option<u32>, u32)>,
}

impl Waiting {
    fn new(size: usize) -> Self {
        Self { first_at: vec![None; size], entries: vec![(None, 0); size] }
    }

    /// `rest` are the star's branches from the number `item` on.
    fn push(&mut self, star: usize, item: usize, rest: &[Subtree]) {
        if let Some(&(to, _)) = rest.first() {
            self.entries[star] = (self.first_at[to as usize].replace(star as u32), item as u32);
        }
    }

    fn pop(&mut self, place: usize) -> Option<(usize, usize)> {
        let star = self.first_at[place]? as usize;
        let (behind, item) = self.entries[star];
        self.first_at[place] = behind;
        Some((star, item as usize))
    }
}
