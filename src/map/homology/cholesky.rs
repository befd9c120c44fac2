//! A sparse Cholesky factor `P A Pᵀ = L Lᵀ`, with solves that take a block of right-hand sides at
//! once. Our factors have a few entries a column, so the speed comes from running along the block
//! in vector registers.

use super::elimination::{Stars, eliminate};
use crate::support::error::Result;
use crate::support::rows::Rows;

pub struct Cholesky {
    /// Each unknown's place in the factor's order, which the solves use.
    places: Vec<u32>,
    inverse_diagonal: Vec<f64>,
    /// The entries of each column of L below the diagonal.
    columns: Rows<(u32, f64)>,
}

impl Cholesky {
    /// Factors the Laplacian of a network of `links` (node, node, conductance) in which the nodes
    /// from `size` up are held at zero.
    pub fn of_laplacian(size: usize, links: impl Iterator<Item = (u32, u32, f64)>) -> Result<Self> {
        let Stars { places, branches: mut columns, totals } = eliminate(size, links)?;
        let inverse_diagonal: Vec<f64> = totals.iter().map(|total| total.sqrt().recip()).collect();
        for (column, scale) in inverse_diagonal.iter().enumerate() {
            let range = columns.range(column);
            columns.items[range].iter_mut().for_each(|(_, entry)| *entry *= -scale);
        }
        Ok(Self { places, inverse_diagonal, columns })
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
