//! Keeping panics from the planner server.

use std::panic::{AssertUnwindSafe, catch_unwind};

use hstar::{Error, Result};

/// Turns a panic into an error. At the bridge it would abort the whole planner server.
pub fn guarded<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Error::Internal(cause.into()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_with_its_cause() {
        let index = 7;
        let outcome = guarded::<()>(|| panic!("no vertex {index}"));
        assert_eq!(outcome, Err(Error::Internal("no vertex 7".into())));
    }
}
