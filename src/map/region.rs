//! All that is prepared for one connected part of the free space.

use std::sync::Arc;

use crate::map::homology::harmonic::{Harmonics, Weights};
use crate::map::homology::tracking::Tracker;
use crate::map::homology::winding::Winding;
use crate::map::mesh::index::MeshIndex;
use crate::map::mesh::pockets::Pockets;
use crate::map::mesh::{Location, Mesh, Triangulation};
use crate::map::space::{FreeSpace, Outlines, RegionId};
use crate::map::tangents::Tangents;
use crate::support::clock::Stopwatch;
use crate::support::cores::Cores;
use crate::support::error::{Error, Result};
use crate::support::geometry::Vec2;

/// With more holes than this, the searches are guided by a random projection of the basis.
const BASIS_COLUMNS: usize = 64;

pub struct Region {
    pub id: RegionId,
    pub mesh: Arc<Mesh>,
    pub index: MeshIndex,
    pub pockets: Pockets,
    pub winding: Winding,
    pub harmonics: Harmonics,
    pub tangents: Tangents,
    sources: Sources,
}

/// What a mesh was made from, and the next one is made from in turn.
struct Sources {
    outlines: Outlines,
    triangulation: Triangulation,
}

impl Region {
    /// With only what every query needs. The basis and the tangents are made as queries use them.
    /// `before` is a region of the free space that `space` followed.
    pub fn new(
        space: &FreeSpace,
        id: RegionId,
        before: Option<&Self>,
        stopwatch: &mut Stopwatch,
    ) -> Result<Self> {
        let (mesh, sources) =
            mesh_region(space, id, before.map(|before| &before.sources), stopwatch)?;
        let mesh = Arc::new(mesh);
        let ((index, tangents), (pockets, winding)) = Cores::for_job(mesh.vertex_count(), 8000)
            .join(
                || (MeshIndex::new(&mesh), Tangents::new(&mesh)),
                || (Pockets::new(&mesh), Winding::new(&mesh)),
            );
        let harmonics = Harmonics::new(&mesh, Weights::Geometric, BASIS_COLUMNS);
        stopwatch.note("indexes");
        Ok(Self { id, mesh, index: index?, pockets, winding, harmonics, tangents, sources })
    }

    /// The region that takes its place in the free space that follows its own.
    pub fn heir(&self, space: &FreeSpace) -> Option<RegionId> {
        self.sources.outlines.heir(space)
    }

    /// Makes now what queries would otherwise wait for.
    pub fn warm_up(&self) -> Result<()> {
        let Self { mesh, winding, pockets, harmonics, tangents, .. } = self;
        rayon::join(|| harmonics.basis(), || tangents.fill(mesh, winding, pockets.core()));
        harmonics.check()
    }

    /// Where `point` is on the mesh, if it is.
    pub fn locate(&self, point: Vec2) -> Option<Location> {
        self.index.locate(&self.mesh, point)
    }

    pub fn tracker(&self) -> Tracker<'_> {
        Tracker { mesh: &self.mesh, winding: &self.winding }
    }
}

/// Simplified outlines can cross where an inflated obstacle is very thin. That is rare, and is
/// met by simplifying less.
fn mesh_region(
    space: &FreeSpace,
    id: RegionId,
    before: Option<&Sources>,
    stopwatch: &mut Stopwatch,
) -> Result<(Mesh, Sources)> {
    for coarseness in [1.0, 0.3, 0.0] {
        let outlines = Outlines::new(space, id, coarseness, before.map(|before| &before.outlines))?;
        let rings = outlines.rings.map(|corner| corner.point);
        stopwatch.note("outlines");
        let formers = outlines.rings.map(|corner| corner.former).items;
        let edited = before.and_then(|before| before.triangulation.edited(&rings, &formers));
        let triangulation = edited.or_else(|| Triangulation::new(&rings));
        stopwatch.note("triangulation");
        let mesh = triangulation.as_ref().and_then(|triangulation| triangulation.mesh(&rings));
        stopwatch.note("mesh");
        if let Some((mesh, triangulation)) = mesh.zip(triangulation) {
            return Ok((mesh, Sources { outlines, triangulation }));
        }
    }
    Err(Error::Internal("the outlines of the free space cross".into()))
}
