//! What a person should know about a plan, in words.

use crate::support::geometry::{Point, Vec2};
use crate::support::printable::printable;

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
    Switched,
    Algorithm,
    LeftOut,
    Detour,
    Partial,
    Network,
    WalledLane,
    UnknownLane,
    Trespass,
    Approach,
    Rerouted,
    Handover,
    Stall,
    Waiting,
    TimedOut,
}

impl Notice {
    pub(crate) fn new(topic: Topic, place: Option<Point>, text: String) -> Self {
        Self { text: printable(&text), place, is_news: true, topic }
    }

    /// That a path ends at `place`, some `metres` from its goal.
    pub(crate) fn partial(place: Point, metres: f64) -> Self {
        Self::at(Topic::Partial, place, |place| {
            format!(
                "the way leaves the map, or what is known of it, so this path ends at {place}, {metres:.1} m from the goal"
            )
        })
    }

    /// That a replan passes what stands at `place` on its other side, for a `cause`.
    pub(crate) fn switched(place: Vec2, cause: &str) -> Self {
        Self::at(Topic::Switched, place.into(), |place| {
            format!("the route has changed sides of the obstacle near {place}, because {cause}")
        })
    }

    pub(crate) fn jumps(jumps: &[Vec2]) -> Option<Self> {
        Some(Self::at(Topic::Jumps, (*jumps.first()?).into(), |place| {
            format!(
                "reference points that jump aside and back, the first at {place}, were skipped: {}",
                jumps.len()
            )
        }))
    }

    /// One whose `text` names its `place`.
    pub(crate) fn at(topic: Topic, place: Point, text: impl FnOnce(String) -> String) -> Self {
        Self::new(topic, Some(place), text(format!("({:.1}, {:.1})", place[0], place[1])))
    }
}

/// The topics that have come up on the way to one goal.
#[derive(Clone, Default)]
pub struct ReportedTopics(Vec<Topic>);

impl ReportedTopics {
    pub fn mark_news(&mut self, notices: &mut [Notice]) {
        notices.iter_mut().for_each(|notice| notice.is_news = !self.0.contains(&notice.topic));
        // Each change of sides is an event of its own.
        let news = notices.iter().filter(|own| own.is_news && own.topic != Topic::Switched);
        self.0.extend(news.map(|notice| notice.topic));
    }
}
