//! What a person should know about a plan, in words.

use crate::geometry::Point;
use crate::reference::ends::{Cause, End};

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
    SkippedPoints,
    TimedOut,
}

impl Notice {
    fn new(topic: Topic, place: Option<Point>, text: String) -> Self {
        Self { text, place, is_news: true, topic }
    }

    pub(crate) fn moved(topic: Topic, end: &End, to: Point) -> Option<Self> {
        let name = if topic == Topic::Start { "start" } else { "goal" };
        let cause = match end.cause {
            Cause::TooNear => "too near an obstacle",
            Cause::Blocked => "blocked",
            Cause::Unreachable => "unreachable",
        };
        let text = || format!("the {name} was {cause}, and was moved {:.3} m", end.moved);
        (end.moved > 0.0).then(|| Self::new(topic, Some(to), text()))
    }

    pub(crate) fn skipped(count: usize) -> Option<Self> {
        let text = || format!("blocked or unreachable reference points were skipped: {count}");
        (count > 0).then(|| Self::new(Topic::SkippedPoints, None, text()))
    }

    pub(crate) fn timed_out() -> Self {
        let text =
            "the search stopped at time_budget or its limit of states; this is its best so far";
        Self::new(Topic::TimedOut, None, text.into())
    }
}

/// The topics that have come up on the way to one goal.
#[derive(Clone, Default)]
pub struct Told(Vec<Topic>);

impl Told {
    pub fn mark_news(&mut self, notices: &mut [Notice]) {
        for notice in notices {
            notice.is_news = !self.0.contains(&notice.topic);
            if notice.is_news {
                self.0.push(notice.topic);
            }
        }
    }
}
