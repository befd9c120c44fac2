//! The drive that `~/progress` reports.

use std::sync::Arc;

use hstar::{Navigator, Progress};

/// It is that of the actions once they are asked, until a new reference or goal
/// comes on the topics.
#[derive(Default)]
pub struct ReportedDrive {
    /// As its last plan left it, so that no report waits for the next.
    pub navigator: Arc<Navigator>,
    pub is_by_action: bool,
    /// What the markers are to say.
    pub shown: Progress,
}

impl ReportedDrive {
    pub fn note_topics(&mut self, navigator: &Navigator) {
        if !self.is_by_action {
            self.navigator = Arc::new(navigator.clone());
        }
    }

    #[cfg(feature = "nav2")]
    pub fn note_action(&mut self, navigator: &Navigator) {
        (self.navigator, self.is_by_action) = (Arc::new(navigator.clone()), true);
    }
}
