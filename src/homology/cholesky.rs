//! A sparse Cholesky factor `P A Pᵀ = L Lᵀ` from faer, with solves that take a block of
//! right-hand sides at once. Our factors have a few entries a column, so the speed comes from
//! running along the block in vector registers.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Par, Side};

use crate::error::{Error, Result};
use crate::rows::Rows;

pub struct Cholesky {
    /// Each unknown's place in the factor's order, which the solves use.
    places: Vec<u32>,
    inverse_diagonal: Vec<f64>,
    /// The entries of each column of L below the diagonal.
    columns: Rows<(u32, f64)>,
}

fn failed(cause: impl std::fmt::Debug) -> Error {
    Error::Internal(format!("the sparse factorization failed: {cause:?}"))
}

impl Cholesky {
    /// Factors the Laplacian of a network of `links` (node, node, conductance) in which the nodes
    /// from `size` up are held at zero.
    pub fn of_laplacian(size: usize, links: impl Iterator<Item = (u32, u32, f64)>) -> Result<Self> {
        let mut entries: Vec<_> = (0..size as u32).map(|i| Triplet::new(i, i, 0.0)).collect();
        for (a, b, conductance) in links {
            for node in [a, b].into_iter().filter(|&node| (node as usize) < size) {
                entries[node as usize].val += conductance;
            }
            if (a.max(b) as usize) < size {
                entries.push(Triplet::new(a.min(b), a.max(b), -conductance));
            }
        }
        let matrix = SparseColMat::try_new_from_triplets(size, size, &entries).map_err(failed)?;

        let simplicial = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SIMPLICIAL,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(
            matrix.symbolic(),
            Side::Upper,
            SymmetricOrdering::Amd,
            simplicial,
        )
        .map_err(failed)?;
        let mut values = vec![0.0; symbolic.len_val()];
        let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        symbolic
            .factorize_numeric_llt(
                &mut values,
                matrix.as_ref(),
                Side::Upper,
                Default::default(),
                Par::Seq,
                MemStack::new(&mut MemBuffer::new(scratch)),
                Default::default(),
            )
            .map_err(failed)?;

        let (SymbolicCholeskyRaw::Simplicial(pattern), Some(order)) =
            (symbolic.raw(), symbolic.perm())
        else {
            return Err(failed("it is not simplicial and ordered"));
        };
        let (mut inverse_diagonal, mut columns) = (Vec::with_capacity(size), Rows::new());
        for bounds in pattern.col_ptr().windows(2) {
            let (diagonal, end) = (bounds[0] as usize, bounds[1] as usize);
            inverse_diagonal.push(values[diagonal].recip());
            columns.items.extend((diagonal + 1..end).map(|i| (pattern.row_idx()[i], values[i])));
            columns.end_row();
        }
        Ok(Self { places: order.arrays().1.to_vec(), inverse_diagonal, columns })
    }

    pub fn size(&self) -> usize {
        self.places.len()
    }

    pub fn place(&self, unknown: usize) -> usize {
        self.places[unknown] as usize
    }

    /// `x ← L⁻¹ x`
    #[inline(always)]
    pub fn forward<const N: usize>(&self, x: &mut [[f64; N]]) {
        for (column, scale) in self.inverse_diagonal.iter().enumerate() {
            if x[column] == [0.0; N] {
                continue;
            }
            let mut solved = x[column];
            solved.iter_mut().for_each(|value| *value *= scale);
            x[column] = solved;
            for &(row, entry) in self.columns.row(column) {
                add_scaled(&mut x[row as usize], -entry, &solved);
            }
        }
    }

    /// `x ← L⁻ᵀ x`
    #[inline(always)]
    pub fn backward<const N: usize>(&self, x: &mut [[f64; N]]) {
        for (column, scale) in self.inverse_diagonal.iter().enumerate().rev() {
            let mut solved = x[column];
            for &(row, entry) in self.columns.row(column) {
                add_scaled(&mut solved, -entry, &x[row as usize]);
            }
            solved.iter_mut().for_each(|value| *value *= scale);
            x[column] = solved;
        }
    }
}

#[inline(always)]
pub fn add_scaled<const N: usize>(sum: &mut [f64; N], scale: f64, term: &[f64; N]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += scale * term;
    }
}
