//! Whether work is shared among the cores.

/// Waking an idle core can take a millisecond, which is more than it saves in a small job.
#[derive(Clone, Copy, PartialEq)]
pub enum Cores {
    One,
    All,
}

impl Cores {
    /// For a job of `size`, of which one core does about `per_millisecond`.
    pub fn for_job(size: usize, per_millisecond: usize) -> Self {
        if size <= per_millisecond { Self::One } else { Self::All }
    }

    /// For rayon's `with_min_len`. A job that is not split runs on the thread that began it.
    pub fn least_share(self) -> usize {
        if self == Self::One { usize::MAX } else { 1 }
    }

    pub fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self == Self::One { (first(), second()) } else { rayon::join(first, second) }
    }
}
