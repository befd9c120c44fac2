//! An orthonormal basis H of the harmonic 1-chains, ker L₁, and the projection γ(τ) = HᵀΦ(τ).
//!
//! Think of the faces as an electric network, with a conductance across every edge. Hold each
//! hole at some potential and the outside at zero, and let the triangles settle: the currents
//! across the edges are a harmonic chain. The chains of unit potentials have the holes'
//! capacitance matrix C as their Gram matrix, so potentials U with Uᵀ C U = I give an orthonormal
//! basis, and two paths that differ by winding numbers k have Δγ² = kᵀ C k.
//!
//! A full basis takes edges × holes numbers. Past a given width it is replaced by a random
//! projection of it, which is good enough to guide a search. [`Harmonics::difference`] never
//! uses the basis, and is always exact. Most replans need neither, so each is made on first use.

use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::cholesky::{Cholesky, add_scaled};
use super::vector::{self, Block, LANES};
use crate::map::mesh::{EdgeId, FaceId, Mesh};
use crate::support::error::{Error, Result};
use crate::support::geometry::turn;
use crate::support::simd;

/// Potentials of one face, for [`LANES`] chains at once.
type Potentials = [f64; LANES];

/// How the edges' conductances are chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Weights {
    /// All 1, as in the paper.
    Unit,
    /// Length over the height between the centroids on both sides, which approximates the
    /// continuous problem. Δγ then depends on the obstacles, and little on the mesh.
    Geometric,
}

/// An edge of a hole.
struct Contact {
    hole: usize,
    /// The place in the factor of the triangle beside it.
    place: usize,
    conductance: f64,
}

pub struct Harmonics {
    mesh: Arc<Mesh>,
    weights: Weights,
    most_columns: usize,
    network: OnceLock<Result<Network>>,
    basis: OnceLock<Result<Basis>>,
}

pub struct Basis {
    /// The blocks in a vector.
    width: usize,
    /// A row of H for each pair of edges.
    rows: Vec<Block>,
}

/// As `get_or_init`, but no thread waits for another: `make` runs on rayon's threads, and one of
/// those that waited here could be the one that it needs. Two may make it, alike.
fn on_first_use<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}

impl Basis {
    /// What stands in for one that could not be made, until [`Harmonics::check`] reports that.
    const NONE: &Self = &Self { width: 0, rows: Vec::new() };

    pub fn width(&self) -> usize {
        self.width
    }

    /// γ of one edge, as a sign and a vector.
    #[inline(always)]
    pub fn of_edge(&self, edge: EdgeId) -> (f32, &[Block]) {
        (edge.sign() as f32, &self.rows[edge.pair() * self.width..][..self.width])
    }
}

impl Harmonics {
    /// With the full basis if the mesh has at most `most_columns` holes, or else that many columns.
    pub fn new(mesh: &Arc<Mesh>, weights: Weights, most_columns: usize) -> Self {
        let mesh = mesh.clone();
        Self { mesh, weights, most_columns, network: OnceLock::new(), basis: OnceLock::new() }
    }

    /// The same with all its parts made now.
    pub fn ready(self) -> Result<Self> {
        self.basis();
        self.check().map(|()| self)
    }

    /// Fails if a part that was needed could not be made.
    pub fn check(&self) -> Result<()> {
        let network = self.network.get().and_then(|made| made.as_ref().err());
        let basis = self.basis.get().and_then(|made| made.as_ref().err());
        network.or(basis).cloned().map_or(Ok(()), Err)
    }

    pub fn basis(&self) -> &Basis {
        on_first_use(&self.basis, || self.make_basis()).as_ref().unwrap_or(Basis::NONE)
    }

    fn conductances(&self) -> Vec<f64> {
        self.mesh.edges().map(|edge| conductance(&self.mesh, edge, self.weights)).collect()
    }

    fn network(&self) -> Result<&Network> {
        let make = || Network::new(&self.mesh, &self.conductances());
        on_first_use(&self.network, make).as_ref().map_err(Error::clone)
    }

    fn make_basis(&self) -> Result<Basis> {
        let (mesh, conductances) = (&*self.mesh, self.conductances());
        let is_full = mesh.hole_count() <= self.most_columns;
        let (network, sketch) = rayon::join(
            || self.network(),
            || {
                (!is_full)
                    .then(|| random_potentials(mesh, &conductances, self.most_columns / LANES))
            },
        );
        let network = network?;
        let holes = sketch.unwrap_or_else(|| network.orthonormal_potentials(mesh.hole_count()))?;

        let triangles: Vec<_> = holes.par_iter().map(|holes| network.settle(holes)).collect();
        let potentials =
            |block: usize, face: FaceId| match face.index().checked_sub(mesh.triangle_count()) {
                None => triangles[block][network.factor.place(face.index())],
                Some(hole) => holes[block].get(hole).copied().unwrap_or_default(),
            };
        let width = holes.len();
        let mut rows = vec![Block::default(); width * conductances.len()];
        rows.par_chunks_mut(width.max(1)).with_min_len(512).enumerate().for_each(|(pair, row)| {
            let edge = EdgeId(2 * pair as u32);
            for (index, block) in row.iter_mut().enumerate() {
                let (left, right) =
                    (potentials(index, mesh.left(edge)), potentials(index, mesh.right(edge)));
                *block =
                    std::array::from_fn(|i| (conductances[pair] * (left[i] - right[i])) as f32);
            }
        });
        Ok(Basis { width, rows })
    }

    /// `sum += scale * γ(path)`
    pub fn add_path(&self, sum: &mut [Block], scale: f32, path: &[EdgeId]) {
        let basis = self.basis();
        for &edge in path {
            let (sign, row) = basis.of_edge(edge);
            vector::add(sum, scale * sign, row);
        }
    }

    /// `scale * γ(path)`
    pub fn project(&self, scale: f32, path: &[EdgeId]) -> Vec<Block> {
        let mut sum = vec![Block::default(); self.basis().width];
        self.add_path(&mut sum, scale, path);
        sum
    }

    /// Δγ between two paths that differ by these winding numbers, at half a sparse solve.
    pub fn difference(&self, winding: &[i32]) -> f64 {
        if winding.iter().all(|&turns| turns == 0) {
            return 0.0;
        }
        let Ok(network) = self.network() else { return f64::MAX };
        let mut currents = vec![[0.0]; network.factor.size()];
        let mut energy = 0.0;
        for contact in network.contacts.iter().filter(|contact| winding[contact.hole] != 0) {
            let potential = f64::from(winding[contact.hole]);
            currents[contact.place][0] += contact.conductance * potential;
            energy += contact.conductance * potential * potential;
        }
        network.factor.forward(&mut currents);
        (energy - currents.iter().map(|[x]| x * x).sum::<f64>()).max(f64::MIN_POSITIVE).sqrt()
    }
}

fn conductance(mesh: &Mesh, edge: EdgeId, weights: Weights) -> f64 {
    if weights == Weights::Unit {
        return 1.0;
    }
    let doubled_area = |edge: EdgeId| {
        let ([a, b], apex) = (mesh.ends(edge), mesh.head(mesh.next(edge)));
        if mesh.is_triangle(mesh.left(edge)) { turn(a, b, mesh.point(apex)) } else { 0.0 }
    };
    // A sliver's conductance is capped, as its currents would drown in rounding.
    (3.0 * mesh.length(edge).powi(2) / (doubled_area(edge) + doubled_area(edge.reversed())))
        .min(1e4)
}

fn links(mesh: &Mesh, conductances: &[f64]) -> impl Iterator<Item = (u32, u32, f64)> {
    mesh.edges().map(|edge| (mesh.left(edge).0, mesh.right(edge).0, conductances[edge.pair()]))
}

/// The triangles' Laplacian, with every boundary held.
struct Network {
    factor: Cholesky,
    contacts: Vec<Contact>,
}

impl Network {
    fn new(mesh: &Mesh, conductances: &[f64]) -> Result<Self> {
        let factor = Cholesky::of_laplacian(mesh.triangle_count(), links(mesh, conductances))?;
        let mut contacts = Vec::new();
        for hole in 0..mesh.hole_count() {
            contacts.extend(mesh.rim(mesh.hole(hole)).map(|edge| Contact {
                hole,
                place: factor.place(mesh.right(edge).index()),
                conductance: conductances[edge.pair()],
            }));
        }
        Ok(Self { factor, contacts })
    }

    /// The triangles' potentials, in the factor's order, given the holes'.
    fn settle(&self, holes: &[Potentials]) -> Vec<Potentials> {
        let mut triangles = vec![Potentials::default(); self.factor.size()];
        simd::dispatch(
            #[inline(always)]
            || {
                for contact in &self.contacts {
                    add_scaled(
                        &mut triangles[contact.place],
                        contact.conductance,
                        &holes[contact.hole],
                    );
                }
                self.factor.forward(&mut triangles);
                self.factor.backward(&mut triangles);
            },
        );
        triangles
    }

    /// U = R⁻¹, where C = Rᵀ R, in blocks of columns.
    fn orthonormal_potentials(&self, holes: usize) -> Result<Vec<Vec<Potentials>>> {
        let mut capacitance = DMatrix::zeros(holes, holes.next_multiple_of(LANES));
        for (block, unit) in column_blocks(&DMatrix::identity(holes, holes)).iter().enumerate() {
            let triangles = self.settle(unit);
            for &Contact { hole, place, conductance } in &self.contacts {
                for lane in 0..LANES {
                    let drop = unit[hole][lane] - triangles[place][lane];
                    capacitance[(hole, block * LANES + lane)] += conductance * drop;
                }
            }
        }
        let factor = capacitance.resize(holes, holes, 0.0).cholesky();
        factor
            .and_then(|factor| {
                factor.l().tr_solve_lower_triangular(&DMatrix::identity(holes, holes))
            })
            .map(|inverse| column_blocks(&inverse))
            .ok_or_else(|| Error::Internal("the capacitance matrix is singular".into()))
    }
}

fn column_blocks(matrix: &DMatrix<f64>) -> Vec<Vec<Potentials>> {
    let entry = |row: usize, column: usize| matrix.get((row, column)).copied().unwrap_or(0.0);
    let block = |first: usize| {
        (0..matrix.nrows())
            .map(|row| std::array::from_fn(|lane| entry(row, first + lane)))
            .collect()
    };
    (0..matrix.ncols()).step_by(LANES).map(block).collect()
}

/// Hole potentials with covariance C⁻¹ / columns, whose chains are a random projection of the
/// orthonormal basis. They are the holes' part of L⁻ᵀ z, for white noise z and the factor L of
/// the whole network's Laplacian, so C is never formed.
fn random_potentials(
    mesh: &Mesh,
    conductances: &[f64],
    blocks: usize,
) -> Result<Vec<Vec<Potentials>>> {
    let factor = Cholesky::of_laplacian(mesh.outside().index(), links(mesh, conductances))?;
    let size = ((blocks * LANES) as f64).sqrt().recip();
    let block = |seed: usize| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let signs = |bits: u8| {
            std::array::from_fn(|lane| size * f64::from(1 - 2 * i32::from(bits >> lane & 1)))
        };
        let mut noise: Vec<Potentials> = (0..factor.size()).map(|_| signs(random.u8(..))).collect();
        factor.backward(&mut noise);
        (0..mesh.hole_count()).map(|hole| noise[factor.place(mesh.hole(hole).index())]).collect()
    };
    Ok((0..blocks).into_par_iter().map(block).collect())
}
