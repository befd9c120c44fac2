//! One class, spread out over the mesh.
//!
//! Each triangle is given the key with which it is reached from the nearest part of the class's
//! sleeve. A search that keeps to those keys may roam, but cannot change sides at an obstacle.

use crate::map::homology::tracking::Tracker;
use crate::map::homology::winding::ClassKey;
use crate::map::mesh::{EdgeId, EdgePath, FaceId, Location, funnel};
use crate::support::rows::Rows;

/// A route that comes back to where it has been needs another key there, and so another layer.
/// Those after this many keep to their sleeves.
const SPREAD_LAYERS: usize = 4;

type Sheet = Vec<(FaceId, ClassKey)>;

pub struct ClassCover {
    /// For each triangle, the keys that it may be reached with.
    keys: Rows<ClassKey>,
    pub goal_key: ClassKey,
}

impl ClassCover {
    /// Each layer spreads over at most about `most` more triangles.
    pub fn new(
        tracker: Tracker,
        [start, goal]: [Location; 2],
        path: &EdgePath,
        most: usize,
    ) -> Self {
        let mesh = tracker.mesh;
        let mut sleeve = vec![(start.triangle, ClassKey::default())];
        for portal in funnel::sleeve(mesh, start.triangle, path, goal.triangle) {
            sleeve.push(across(tracker, portal, sleeve[sleeve.len() - 1].1));
        }
        let goal_key = sleeve[sleeve.len() - 1].1;

        let mut layers = split_at_returns(sleeve, mesh.triangle_count());
        layers.iter_mut().take(SPREAD_LAYERS).for_each(|layer| spread(tracker, layer, most));
        let mut entries = layers.concat();
        entries.sort_unstable_by_key(|&(triangle, key)| (triangle.0, key));
        entries.dedup();

        let mut keys = Rows::new();
        for (triangle, key) in entries {
            (keys.len()..triangle.index()).for_each(|_| keys.end_row());
            keys.items.push(key);
        }
        (keys.len()..mesh.triangle_count()).for_each(|_| keys.end_row());
        Self { keys, goal_key }
    }

    pub fn keys(&self, triangle: FaceId) -> &[ClassKey] {
        self.keys.row(triangle.index())
    }
}

fn across(tracker: Tracker, side: EdgeId, key: ClassKey) -> (FaceId, ClassKey) {
    let mesh = tracker.mesh;
    (mesh.right(side), key + tracker.change(mesh.left(side), mesh.right(side), mesh.head(side)))
}

/// Cuts `sleeve` into stretches that each pass a triangle only once.
fn split_at_returns(sleeve: Sheet, triangles: usize) -> Vec<Sheet> {
    let mut last_layer = vec![usize::MAX; triangles];
    let mut layers = vec![Sheet::new()];
    for entry in sleeve {
        if last_layer[entry.0.index()] == layers.len() {
            layers.push(Sheet::new());
        }
        let count = layers.len();
        last_layer[entry.0.index()] = count;
        layers[count - 1].push(entry);
    }
    layers
}

/// Adds other triangles to `layer`, breadth first.
fn spread(tracker: Tracker, layer: &mut Sheet, most: usize) {
    let mesh = tracker.mesh;
    let mut is_held = vec![false; mesh.triangle_count()];
    layer.iter().for_each(|(triangle, _)| is_held[triangle.index()] = true);
    let (mut done, end) = (0, layer.len().saturating_add(most));
    while let Some(&(triangle, key)) = layer.get(done).filter(|_| done < end) {
        for side in mesh.sides(triangle).into_iter().filter(|&side| !mesh.is_wall(side)) {
            if !std::mem::replace(&mut is_held[mesh.right(side).index()], true) {
                layer.push(across(tracker, side, key));
            }
        }
        done += 1;
    }
}
