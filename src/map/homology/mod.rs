//! Mesh → homology: which class a path is in, and how far apart two classes are.
//!
//! [`winding`] numbers decide the first exactly, in integers. The [`harmonic`] basis measures the
//! second, and guides the searches.

mod cholesky;
mod elimination;
pub mod harmonic;
pub mod tracking;
pub mod vector;
pub mod winding;

#[cfg(test)]
mod tests;
