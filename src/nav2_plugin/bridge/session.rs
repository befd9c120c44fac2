//! One plugin from `configure` to `cleanup`, as its three threads call it: the server's executor, the
//! one that plans, and the one that reports.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use hstar::nav2::{ACTIONS, Goal};
use hstar::{Config, Result};

use crate::cancel::Cancel;
use crate::ffi::Frames;
use crate::guard::guarded;
use crate::inbox::{Inbox, Lesson};
use crate::parameters::{self, ABOUT_FILES};
use crate::pilot::{Pilot, time};
use crate::reader::Reader;
use crate::reporter::Reporter;
use crate::types::{
    Answer, Costmap, FramedPose, GoalStatus, Level, Line, Moment, Path, Query, Report, Setting,
};

/// The server has failed, to the lifecycle manager, if its executor is held up for this long.
const BOND: Duration = Duration::from_secs(4);

pub struct Session {
    inbox: Arc<Inbox>,
    reader: Reader,
    pilot: Mutex<Pilot>,
    reporter: Mutex<Reporter>,
}

pub fn actions() -> Vec<String> {
    ACTIONS.map(String::from).into()
}

pub fn new_session(is_replanned_to_the_end: bool, settings: &[Setting]) -> Result<Box<Session>> {
    let inbox = Arc::new(Inbox::default());
    inbox.open().tuned = Config::for_costmap();
    let (reader, pilot) =
        (Reader::start(&inbox)?, Pilot::new(is_replanned_to_the_end, inbox.clone()).into());
    let session = Session { inbox, reader, pilot, reporter: Mutex::default() };
    // The server has no bond before it is active.
    session.set_within(settings, Duration::MAX)?;
    Ok(Box::new(session))
}

impl Session {
    pub fn set(&self, settings: &[Setting]) -> Result<()> {
        // Long enough that whoever misspells a file's name is told at once.
        self.set_within(settings, BOND / 16)
    }

    fn set_within(&self, settings: &[Setting], patience: Duration) -> Result<()> {
        let (files, others): (Vec<_>, Vec<_>) =
            settings.iter().cloned().partition(|own| ABOUT_FILES.contains(&own.name.as_str()));
        let tuned = guarded(|| parameters::with(&self.inbox.open().tuned, &others))?;
        if !files.is_empty() {
            self.reader.set(files, patience)?;
        }
        let mut mail = self.inbox.open();
        (mail.tuned, mail.is_retuned) = (tuned, true);
        Ok(())
    }

    pub fn take_restored(&self) -> Vec<Setting> {
        let mut mail = self.inbox.open();
        let is_due = mail.unread == 0 && std::mem::take(&mut mail.is_misnamed);
        if is_due { mail.in_use.clone() } else { Vec::new() }
    }

    pub fn follow(&self, reference: Path) {
        self.deliver(Lesson::Path(reference));
    }

    pub fn click_topic(&self) -> String {
        self.inbox.open().tuned.node.click_topic.clone()
    }

    pub fn click(&self, at: FramedPose) {
        self.deliver(Lesson::Click(at));
    }

    fn deliver(&self, lesson: Lesson) {
        let mut mail = self.inbox.open();
        let turn = mail.next_turn();
        mail.deliver(turn, lesson);
    }

    pub fn resume(&self, metres: f64) {
        let mut mail = self.inbox.open();
        mail.resume = Some(metres);
        let text = format!("resuming at {metres:.2} m of the reference, or of the first to come");
        mail.tell(Level::Info, text);
    }

    pub fn note_goals(&self, action: usize, statuses: &[GoalStatus]) {
        let goal = |own: &GoalStatus| Goal {
            id: own.id.into(),
            stamp: time(own.stamp).unwrap_or_default(),
            status: own.status,
        };
        self.inbox.open().goals.note(action, statuses.iter().map(goal));
    }

    pub fn take_log(&self) -> Vec<Line> {
        std::mem::take(&mut self.inbox.open().log)
    }

    /// Whether a robot would set out by a route that is about to be replaced. One that is under way needs
    /// its replans. The wait is short, since the server's own parameter callback waits for a plan.
    fn lacks_a_file(&self) -> bool {
        let is_under_way = self.inbox.open().goals.is_under_way();
        let is_awaited = self.reader.refresh() || !is_under_way;
        is_awaited && self.inbox.open_when_read(BOND / 4).unread > 0 && !is_under_way
    }

    pub fn plan(
        &self,
        query: &Query,
        costmap: &Costmap,
        costs: &[u8],
        moment: &Moment,
        frames: &Frames,
        cancel: &Cancel,
    ) -> Answer {
        if self.lacks_a_file() {
            return Answer::unready();
        }
        lock(&self.pilot).answer(query, (costmap, costs), moment, frames, cancel)
    }

    pub fn report(&self, moment: &Moment, frames: &Frames, listeners: usize) -> Report {
        let (mut pilot, mut reporter) = (lock(&self.pilot), lock(&self.reporter));
        let outcome = guarded(|| Ok(reporter.report(&mut pilot, moment, frames, listeners)));
        outcome.unwrap_or_else(|error| reporter.fail(error, &self.inbox))
    }

    pub fn last_report(&self) -> Report {
        lock(&self.reporter).last_report()
    }
}

/// A panic fails one call, so a lock that it poisoned must still open.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
