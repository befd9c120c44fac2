//! Harmonic vectors, as blocks of `f32` that the compiler keeps in vector registers.

pub const LANES: usize = 8;

/// A vector is a slice of these, padded with zeros.
pub type Block = [f32; LANES];

/// `sum += scale * term`
#[inline(always)]
pub fn add(sum: &mut [Block], scale: f32, term: &[Block]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum = std::array::from_fn(|lane| sum[lane] + scale * term[lane]);
    }
}

/// `‖a + scale * b‖`
#[inline(always)]
pub fn norm_of_sum(a: &[Block], scale: f32, b: &[Block]) -> f64 {
    let mut squares = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        squares = std::array::from_fn(|lane| squares[lane] + (a[lane] + scale * b[lane]).powi(2));
    }
    let half: [f32; 4] = std::array::from_fn(|lane| squares[lane] + squares[lane + 4]);
    f64::from(((half[0] + half[2]) + (half[1] + half[3])).sqrt())
}

pub fn norm(a: &[Block]) -> f64 {
    norm_of_sum(a, 0.0, a)
}
