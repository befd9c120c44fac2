//! All that is prepared for one connected part of the free space.

use std::sync::{Arc, Mutex, PoisonError};

use crate::clock::Stopwatch;
use crate::error::{Error, Result};
use crate::homology::harmonic::{Harmonics, Weights};
use crate::homology::tracking::Tracker;
use crate::homology::winding::Winding;
use crate::mesh::index::MeshIndex;
use crate::mesh::pockets::Pockets;
use crate::mesh::{self, Mesh};
use crate::search::hstar::HStar;
use crate::search::tangents::Tangents;
use crate::space::{FreeSpace, RegionId};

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
    idle_searches: Mutex<Vec<HStar>>,
}

impl Region {
    /// With only what every query needs. The basis and the tangents are made as queries use them.
    pub fn new(space: &FreeSpace, id: RegionId, stopwatch: &mut Stopwatch) -> Result<Self> {
        let mesh = Arc::new(mesh_region(space, id, stopwatch)?);
        let (index, (pockets, winding, tangents)) = space.cores.join(
            || MeshIndex::new(&mesh),
            || (Pockets::new(&mesh), Winding::new(&mesh), Tangents::new(&mesh)),
        );
        let harmonics = Harmonics::new(&mesh, Weights::Geometric, BASIS_COLUMNS);
        stopwatch.note("indexes");
        let idle_searches = Mutex::default();
        Ok(Self { id, mesh, index: index?, pockets, winding, harmonics, tangents, idle_searches })
    }

    /// Makes now what queries would otherwise wait for.
    pub fn warm_up(&self) -> Result<()> {
        let Self { mesh, winding, pockets, harmonics, tangents, .. } = self;
        let (basis, ()) =
            rayon::join(|| harmonics.basis(), || tangents.fill(mesh, winding, pockets.core()));
        self.with_hstar(|hstar| *hstar = HStar::sized_for(mesh.vertex_count(), basis.width()));
        harmonics.check()
    }

    pub fn tracker(&self) -> Tracker<'_> {
        Tracker { mesh: &self.mesh, winding: &self.winding }
    }

    /// Lends `job` a search's memory, which queries share so as not to allocate it.
    pub fn with_hstar<T>(&self, job: impl FnOnce(&mut HStar) -> T) -> T {
        let idle = || self.idle_searches.lock().unwrap_or_else(PoisonError::into_inner);
        let mut hstar = idle().pop().unwrap_or_default();
        let result = job(&mut hstar);
        idle().push(hstar);
        result
    }
}

/// Simplified outlines can cross where an inflated obstacle is very thin. That is rare, and is
/// met by simplifying less.
fn mesh_region(space: &FreeSpace, id: RegionId, stopwatch: &mut Stopwatch) -> Result<Mesh> {
    for coarseness in [1.0, 0.3, 0.0] {
        let rings = space.outlines(id, coarseness)?;
        stopwatch.note("outlines");
        let mesh = mesh::triangulate(&rings);
        stopwatch.note("triangulation");
        if let Some(mesh) = mesh {
            return Ok(mesh);
        }
    }
    Err(Error::Internal("the outlines of the free space cross".into()))
}
