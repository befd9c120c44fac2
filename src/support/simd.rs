//! Choosing vector instructions at run time, so that one binary suits every robot.

use pulp::{Arch, Simd, WithSimd};

/// Runs `job` compiled for the widest vectors that this CPU has. That reaches only code that is
/// inlined, so `job` and its inner loops must be `#[inline(always)]`.
#[inline(always)]
pub fn dispatch<T>(job: impl FnMut() -> T) -> T {
    // pulp takes closures too, but calls them through a shim that is not inlined.
    struct Job<F>(F);
    impl<T, F: FnMut() -> T> WithSimd for Job<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) -> T {
            (self.0)()
        }
    }
    Arch::new().dispatch(Job(job))
}
