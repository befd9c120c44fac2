//! Makes the newest of paths, files and clicks the standing reference.

use std::sync::Arc;

use hstar::display::Click;
use hstar::{Error, Navigator, Point, Reference, ReferenceKind, Result};

use crate::ffi::Frames;
use crate::frames::{self, Placer};
use crate::guard::guarded;
use crate::inbox::{Inbox, Lesson};
use crate::types::{Level, Pose};

#[derive(Default)]
pub struct Teacher {
    /// Clicks that have not been ended yet.
    pub sketch: Vec<Point>,
    /// The turn of the newest route, and the route itself while it has no transform.
    newest: u64,
    unplaced: Option<Lesson>,
    /// Those of the standing reference. The node shares its own as a path, which has none.
    speeds: Vec<f64>,
    /// Whether anything has been learnt since this was cleared, and whether that was a new route.
    pub has_learnt: bool,
    pub has_new_route: bool,
}

impl Teacher {
    /// Teaches `navigator` what has arrived. It fails while the newest route has no transform to `frame`.
    pub fn catch_up(
        &mut self,
        navigator: &mut Navigator,
        inbox: &Inbox,
        frames: &Frames,
        frame: &str,
    ) -> Result<()> {
        let mut mail = inbox.open();
        let (lessons, is_reading) = (std::mem::take(&mut mail.lessons), mail.unread > 0);
        let resume = mail.resume.take_if(|_| !is_reading);
        drop(mail);

        let (mut outcome, retried) = (Ok(()), self.unplaced.take().map(|own| (self.newest, own)));
        for (turn, lesson) in retried.into_iter().chain(lessons) {
            let is_a_click = matches!(lesson, Lesson::Click(_));
            if !is_a_click && turn < self.newest {
                continue;
            }
            let learnt =
                guarded(|| self.learn(navigator, inbox, &lesson, Placer::new(frames, frame)));
            match learnt {
                Ok(false) => {}
                Ok(true) => (self.newest, self.unplaced, outcome) = (turn, None, Ok(())),
                Err(error @ Error::Transform(_)) if !is_a_click => {
                    (self.newest, self.unplaced, outcome) = (turn, Some(lesson), Err(error));
                }
                Err(error) if is_a_click => inbox.warn(format!("{error}; the click is ignored")),
                Err(error) => inbox.warn(format!("{error}; it is ignored")),
            }
        }
        match resume {
            Some(metres) if outcome.is_err() || navigator.reference().is_empty() => {
                inbox.open().resume.get_or_insert(metres);
            }
            Some(metres) => match guarded(|| navigator.resume(metres)) {
                Ok(()) => self.has_learnt = true,
                Err(error) => inbox.warn(format!("{error}; it is ignored")),
            },
            None => {}
        }
        outcome.map_err(frames::of("the reference"))
    }

    /// Returns whether `lesson` completes a route.
    fn learn(
        &mut self,
        navigator: &mut Navigator,
        inbox: &Inbox,
        lesson: &Lesson,
        mut placer: Placer,
    ) -> Result<bool> {
        let (poses, speeds) = match lesson {
            Lesson::Click(at) => {
                return self.click(navigator, inbox, placer.place(&at.header, &at.pose)?.point());
            }
            Lesson::Path(path) => (placer.place_path(path)?, Vec::new()),
            Lesson::File { poses, frame } => {
                let yaws = poses.yaws.iter().copied().chain(std::iter::repeat(0.0));
                let place = |(&[x, y], yaw): (&Point, f64)| {
                    let placed = placer.place_flat(frame, Pose { x, y, yaw })?;
                    Ok(if poses.yaws.is_empty() {
                        Pose { yaw: f64::NAN, ..placed }
                    } else {
                        placed
                    })
                };
                let mut speeds = poses.speeds.clone();
                speeds.resize(poses.points.len(), 0.0);
                (poses.points.iter().zip(yaws).map(place).collect::<Result<_>>()?, speeds)
            }
        };
        if self.follow(navigator, &poses, speeds)? {
            self.has_new_route = true;
            let text = format!("the standing reference has {} poses", poses.len());
            inbox.open().tell(Level::Info, text);
        }
        Ok(true)
    }

    /// Returns whether its points are new. If they are not, empty `speeds` keep the last ones.
    fn follow(
        &mut self,
        navigator: &mut Navigator,
        poses: &[Pose],
        speeds: Vec<f64>,
    ) -> Result<bool> {
        let points: Vec<Point> = poses.iter().map(Pose::point).collect();
        let is_new = points != navigator.reference();
        let speeds = if is_new || !speeds.is_empty() { speeds } else { self.speeds.clone() };
        if points.is_empty() {
            navigator.follow(points);
        } else {
            let yaws = poses.iter().map(|pose| pose.yaw.is_finite().then_some(pose.yaw));
            let yaws = yaws.collect::<Option<Vec<f64>>>().unwrap_or_default();
            navigator.teach(Arc::new(Reference::new(points, &yaws, None)?.with_speeds(&speeds)));
        }
        (self.speeds, self.sketch, self.has_learnt) = (speeds, Vec::new(), true);
        Ok(is_new)
    }

    /// Returns whether it ends a route.
    fn click(&mut self, navigator: &mut Navigator, inbox: &Inbox, at: Point) -> Result<bool> {
        hstar::check_reference(&[at; 2])?;
        self.has_learnt = true;
        match Click::after(&self.sketch, at) {
            Click::Adds => self.sketch.push(at),
            Click::Ends => {
                let clicks = std::mem::take(&mut self.sketch);
                navigator.teach(Arc::new(Reference::new(
                    clicks,
                    &[],
                    Some(ReferenceKind::Clicks),
                )?));
                self.has_new_route = true;
                inbox.open().tell(Level::Info, "the clicked route is the standing reference");
            }
            Click::Overflows => {
                return Err(Error::InvalidReference("it has too many clicks; end it".into()));
            }
        }
        Ok(self.sketch.is_empty())
    }
}
