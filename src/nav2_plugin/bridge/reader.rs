//! Reads the files that parameters name, on a thread of its own. A large bag takes longer than the
//! lifecycle manager waits for the server's heartbeat.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use hstar::{Config, Error, Result, input};

use crate::guard::guarded;
use crate::inbox::{Inbox, Lesson, Mail};
use crate::parameters::{self, ABOUT_FILES};
use crate::types::{Level, Path, Setting};

enum Job {
    /// New values, with the number of their turn.
    Set(u64, Vec<Setting>),
    /// The lanes again, if their files have changed.
    Refresh,
}

/// The thread ends after this is dropped, and is not waited for.
pub struct Reader {
    jobs: mpsc::Sender<Job>,
    inbox: Arc<Inbox>,
}

/// What came of new values.
struct Reading {
    config: Config,
    has_network: bool,
    lesson: Option<Lesson>,
    warnings: Vec<String>,
}

impl Reader {
    pub fn start(inbox: &Arc<Inbox>) -> Result<Self> {
        let ((jobs, queue), owner) = (mpsc::channel(), Arc::downgrade(inbox));
        let work = move || {
            let mut config = Config::for_costmap();
            for job in queue {
                let Some(inbox) = owner.upgrade() else { return };
                match job {
                    Job::Set(turn, settings) => {
                        let outcome = guarded(|| read(&config, &settings));
                        deliver(&mut inbox.open(), &mut config, turn, outcome);
                    }
                    Job::Refresh => refresh(&inbox, &mut config),
                }
                inbox.has_read.notify_all();
            }
        };
        let thread = std::thread::Builder::new().name("hstar reader".into()).spawn(work);
        thread.map_err(|error| Error::Internal(error.to_string()))?;
        Ok(Self { jobs, inbox: inbox.clone() })
    }

    /// Puts `settings` into effect, all or none, once their files are read. A failure within `patience`
    /// is returned, and a later one is logged.
    pub fn set(&self, settings: Vec<Setting>, patience: Duration) -> Result<()> {
        let mut mail = self.inbox.open();
        let turn = mail.next_turn();
        let job = Job::Set(turn, settings);
        self.jobs.send(job).map_err(|error| Error::Internal(error.to_string()))?;
        (mail.unread, mail.awaited) = (mail.unread + 1, Some(turn));
        drop(mail);

        let mut mail = self.inbox.open_when_read(patience);
        if mail.awaited.take().is_some() {
            mail.tell(Level::Info, "a file is being read; until then, the last one stays in use");
        }
        mail.refusal.take().map_or(Ok(()), Err)
    }

    /// Has any lanes read again if their files have changed. Returns whether it asked for that.
    pub fn refresh(&self) -> bool {
        let mut mail = self.inbox.open();
        let is_due = mail.has_lanes && !mail.is_reading() && self.jobs.send(Job::Refresh).is_ok();
        mail.is_refreshing |= is_due;
        is_due
    }
}

fn read(old: &Config, settings: &[Setting]) -> Result<Reading> {
    let config = parameters::with(old, settings)?;
    let (old, new) = (&old.node, &config.node);
    // Naming the same file again reads it again.
    let is_named = |name: &str| settings.iter().any(|setting| setting.name == name);
    let has_network = is_named("route_network") || new != old;
    let mut warnings = Vec::new();
    if is_named("route_network") {
        warnings.extend_from_slice(config.planner.route_network.warnings());
    }
    let lesson = if new.reference_file.is_empty() {
        (!old.reference_file.is_empty()).then(|| Lesson::Path(Path::default()))
    } else if is_named("reference_file") || new != old {
        let loaded = input::read_poses(&new.reference_file, new)?;
        warnings.extend(loaded.warnings);
        Some(Lesson::File { poses: loaded.value, frame: new.map_frame.clone() })
    } else {
        None
    };
    Ok(Reading { config, has_network, lesson, warnings })
}

fn deliver(mail: &mut Mail, config: &mut Config, turn: u64, outcome: Result<Reading>) {
    mail.unread -= 1;
    let is_awaited = mail.awaited.take_if(|awaited| *awaited == turn).is_some();
    match outcome {
        Ok(reading) => {
            *config = reading.config;
            mail.datum = config.node.datum;
            mail.has_lanes = !config.planner.route_network.path().is_empty();
            if reading.has_network {
                mail.network = Some(config.planner.route_network.clone());
            }
            reading.lesson.into_iter().for_each(|lesson| mail.deliver(turn, lesson));
            reading.warnings.into_iter().for_each(|text| mail.tell(Level::Warning, text));
        }
        Err(error) if is_awaited => mail.refusal = Some(error),
        Err(error) => {
            mail.tell(Level::Error, format!("{error}; the last file stays in use"));
            mail.is_misnamed = true;
        }
    }
    let own = config.parameters().into_iter().filter(|own| ABOUT_FILES.contains(&own.name));
    mail.in_use =
        own.map(|own| Setting { name: own.name.into(), value: own.value.to_string() }).collect();
}

fn refresh(inbox: &Inbox, config: &mut Config) {
    let outcome = guarded(|| config.refresh_network());
    let (mut mail, network) = (inbox.open(), &config.planner.route_network);
    mail.is_refreshing = false;
    match outcome {
        Ok(true) => {
            network.warnings().iter().for_each(|text| mail.tell(Level::Warning, text));
            mail.network = Some(network.clone());
        }
        Ok(false) => {}
        Err(error) => mail.tell(Level::Warning, format!("{error}; the network stays as it was")),
    }
}
