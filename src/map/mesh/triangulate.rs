//! The constrained Delaunay triangulation of a polygon with holes, kept so that it can be edited.

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use super::Mesh;
use super::build::Sides;
use crate::support::geometry::Vec2;
use crate::support::rows::Rows;

/// Editing is slower than starting afresh unless fewer than one corner in this many comes or goes.
const FEW: usize = 3;

#[derive(Clone, Copy)]
struct Site {
    position: Point2<f64>,
    /// Its place among the rings' points. spade's own numbers change with each edit.
    number: u32,
}

impl Site {
    fn new(points: &[Vec2], number: usize) -> Self {
        Self { position: Point2::new(points[number].x, points[number].y), number: number as u32 }
    }
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// It covers the obstacles too. Each way of making one gives `None` if the rings touch or cross: a
/// skipped edge would open a wall.
pub struct Triangulation {
    cdt: ConstrainedDelaunayTriangulation<Site>,
    /// For each corner, the number of the one that its wall leads to.
    following: Vec<u32>,
}

impl Triangulation {
    pub fn new(rings: &Rows<Vec2>) -> Option<Self> {
        let (points, following) = (&rings.items, following(rings));
        let corners = (0..points.len()).map(|number| Site::new(points, number)).collect();
        let walls = following.iter().enumerate().map(|(from, &to)| [from, to as usize]).collect();
        let mut is_crossed = false;
        let cdt = ConstrainedDelaunayTriangulation::try_bulk_load_cdt(corners, walls, |_| {
            is_crossed = true
        })
        .ok()?;
        Some(Self { cdt, following }).filter(|made| !is_crossed && made.has_every_wall())
    }

    /// The triangulation of other `rings`, if they share most of their corners with this one's.
    /// `formers` has the number here of each corner that is shared.
    pub fn edited(&self, rings: &Rows<Vec2>, formers: &[Option<u32>]) -> Option<Self> {
        let mut heirs = vec![None; self.following.len()];
        for (number, former) in (0..).zip(formers) {
            former.inspect(|&former| heirs[former as usize] = Some(number));
        }
        let edits = heirs.iter().chain(formers).filter(|other| other.is_none()).count();
        if FEW * edits > formers.len() {
            return None;
        }

        let mut edited = Self { cdt: self.cdt.clone(), following: following(rings) };
        let (cdt, following) = (&mut edited.cdt, &edited.following);
        let handles = handles_by_number(cdt);
        let mut is_walled = vec![false; formers.len()];
        for (from, &to) in self.following.iter().enumerate() {
            let (Some(heir), Some(next)) = (heirs[from], heirs[to as usize]) else { continue };
            is_walled[heir as usize] = following[heir as usize] == next;
            if !is_walled[heir as usize] {
                let wall = cdt.get_edge_from_neighbors(handles[from], handles[to as usize])?;
                cdt.remove_constraint_edge(wall.fix().as_undirected());
            }
        }
        // Removing a corner moves the last one into its place, so this goes from the last.
        for handle in (0..heirs.len()).rev().map(FixedVertexHandle::from_index) {
            match heirs[cdt.vertex(handle).data().number as usize] {
                Some(heir) => cdt.vertex_data_mut(handle).number = heir,
                None => drop(cdt.remove(handle)),
            }
        }
        for number in (0..formers.len()).filter(|&number| formers[number].is_none()) {
            cdt.insert(Site::new(&rings.items, number)).ok()?;
        }
        (cdt.num_vertices() == formers.len()).then_some(())?;
        let handles = handles_by_number(cdt);
        for from in (0..formers.len()).filter(|&from| !is_walled[from]) {
            let edges = cdt.try_add_constraint(handles[from], handles[following[from] as usize]);
            (edges.len() == 1).then_some(())?;
        }
        Some(edited).filter(Self::has_every_wall)
    }

    fn has_every_wall(&self) -> bool {
        [self.cdt.num_vertices(), self.cdt.num_constraints()] == [self.following.len(); 2]
    }

    /// The mesh of the area left of `rings`, which are those that it was made for.
    pub fn mesh(&self, rings: &Rows<Vec2>) -> Option<Mesh> {
        let triangles = self.free_triangles()?;
        let mesh =
            Mesh::from_sides(rings.items.clone(), &triangles, self.cdt.num_undirected_edges())
                .ok()?;
        let is_whole = mesh.hole_count() + 1 == rings.len()
            && triangles.len() + 2 == rings.items.len() + 2 * mesh.hole_count();
        is_whole.then_some(mesh)
    }

    /// Floods the free side of the first wall. Neighbouring triangles get near numbers.
    fn free_triangles(&self) -> Option<Vec<Sides>> {
        let first = self.cdt.vertices().find(|corner| corner.data().number == 0)?;
        let first = first.out_edges().find(|edge| edge.to().data().number == self.following[0])?;
        let mut is_seen = vec![false; self.cdt.num_all_faces()];
        let mut triangles = Vec::with_capacity(2 * self.following.len());
        let mut doors = vec![first];
        while let Some(door) = doors.pop() {
            if std::mem::replace(&mut is_seen[door.face().as_inner()?.index()], true) {
                continue;
            }
            let mut sides = Sides::default();
            for (index, side) in [door, door.next(), door.prev()].into_iter().enumerate() {
                sides.tails[index] = side.from().data().number;
                sides.names[index] = side.as_undirected().index() as u32;
                if index > 0 && !side.is_constraint_edge() {
                    doors.push(side.rev());
                }
            }
            triangles.push(sides);
        }
        Some(triangles)
    }
}

fn following(rings: &Rows<Vec2>) -> Vec<u32> {
    let mut following: Vec<u32> = (1..=rings.items.len() as u32).collect();
    for ring in (0..rings.len()).map(|ring| rings.range(ring)) {
        following[ring.end - 1] = ring.start as u32;
    }
    following
}

fn handles_by_number(cdt: &ConstrainedDelaunayTriangulation<Site>) -> Vec<FixedVertexHandle> {
    let mut handles = vec![FixedVertexHandle::from_index(0); cdt.num_vertices()];
    cdt.vertices().for_each(|corner| handles[corner.data().number as usize] = corner.fix());
    handles
}
