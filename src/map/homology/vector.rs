//! Harmonic vectors, as blocks of `f32` that the compiler keeps in vector registers.

pub const LANES: usize = 8;

/// A vector is a slice of these, padded with zeros.
pub type Block = [f32; LANES];

/// `sum += scale * term`
#[inline(always)]
pub fn add(sum: &mut [Block], scale: f32, term: &[Block]) {
    for (sum, term) in sum.as_flattened_mut().iter_mut().zip(term.as_flattened()) {
        *sum += scale * term;
    }
}

/// `‖a + scale * b‖`
#[inline(always)]
pub fn norm_of_sum(a: &[Block], scale: f32, b: &[Block]) -> f64 {
    let mut squares = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            let sum = a[lane] + scale * b[lane];
            squares[lane] += sum * sum;
        }
    }
    // Seeing the sum, the compiler would shuffle the lanes of the loop to suit it.
    let [a, b, c, d, e, f, g, h] = std::hint::black_box(squares);
    f64::from((((a + b) + (c + d)) + ((e + f) + (g + h))).sqrt())
}

pub fn norm(a: &[Block]) -> f64 {
    norm_of_sum(a, 0.0, a)
}
