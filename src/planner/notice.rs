//! What a person should know about a plan, in words.

use crate::support::geometry::Point;

/// Something that had to be adjusted, or was not done as asked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Notice {
    /// One sentence.
    pub text: String,
    /// The place concerned, if there is one.
    pub place: Option<Point>,
    /// False if a [`Navigator`](crate::Navigator) has said the like of it on the way to this goal.
    /// A log that takes only the news is not flooded by replans.
    pub is_news: bool,
    pub(crate) topic: Topic,
}

/// What a notice is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Start,
    Goal,
    BackingOut,
    SkippedPoints,
    Jumps,
    Sides,
    LeftOut,
    Detour,
    Partial,
    Network,
    WalledLane,
    Rerouted,
    Handover,
    Stall,
    TimedOut,
}

impl Notice {
    pub(crate) fn new(topic: Topic, place: Option<Point>, text: String) -> Self {
        Self { text, place, is_news: true, topic }
    }
}

/// The topics that have come up on the way to one goal.
#[derive(Clone, Default)]
pub struct ReportedTopics(Vec<Topic>);

impl ReportedTopics {
    pub fn mark_news(&mut self, notices: &mut [Notice]) {
        notices.iter_mut().for_each(|notice| notice.is_news = !self.0.contains(&notice.topic));
        self.0.extend(notices.iter().filter(|notice| notice.is_news).map(|notice| notice.topic));
    }
}
