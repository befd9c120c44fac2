//! Ending a plan from another thread.

use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub struct Cancel(pub AtomicBool);

pub fn new_cancel() -> Box<Cancel> {
    Box::default()
}

impl Cancel {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
