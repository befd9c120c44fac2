//! `reference_path`, from publishers that latch it and from those that do not.
//!
//! Only a latched subscription gets what was published before it, and it hears no other kind of publisher. It
//! is made once one that latches is seen, since the others would warn of it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use r2r::geometry_msgs::msg::{Pose, PoseStamped};
use r2r::nav_msgs::msg::Path;
use r2r::qos::DurabilityPolicy;

use super::Source;
use crate::ros::spin::Wiring;
use crate::ros::{arguments, latched, lock, queued};
use crate::state::State;

const TOPIC: &str = "reference_path";

/// How often the publishers are looked at.
const PERIOD: Duration = Duration::from_millis(500);

struct Inbox {
    state: Arc<State>,
    is_latched_too: AtomicBool,
    /// The last message and whether it came latched, until the other subscription has brought it too.
    unpaired: Mutex<Option<(Path, bool)>>,
}

pub fn subscribe(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let inbox = Arc::new(Inbox {
        state: state.clone(),
        is_latched_too: false.into(),
        unpaired: Mutex::default(),
    });
    let own = inbox.clone();
    wiring.subscribe(TOPIC, queued(1), move |path| own.receive(path, false))?;
    tokio::spawn(async move {
        while !inbox.is_latched_too.load(Ordering::Relaxed) {
            let own = inbox.clone();
            inbox.state.ros.rewire(|wiring| own.latch_if_needed(wiring));
            tokio::time::sleep(PERIOD).await;
        }
    });
    Ok(())
}

impl Inbox {
    fn latch_if_needed(self: Arc<Self>, wiring: &mut Wiring) -> r2r::Result<()> {
        let publishers = wiring
            .node
            .get_publishers_info_by_topic(&arguments::resolve(TOPIC, &self.state.ros), false)?;
        let is_needed = publishers
            .iter()
            .any(|own| own.qos_profile.durability == DurabilityPolicy::TransientLocal);
        if is_needed && !self.is_latched_too.swap(true, Ordering::Relaxed) {
            let messages = wiring.node.subscribe(TOPIC, latched(1))?;
            wiring.attach("latched reference", messages, move |path| self.receive(path, true));
        }
        Ok(())
    }

    fn receive(&self, path: Path, is_latched: bool) {
        let mut unpaired = lock(&self.unpaired);
        if unpaired
            .take_if(|(last, was_latched)| *was_latched != is_latched && is_same(last, &path))
            .is_none()
        {
            *unpaired = Some((path.clone(), is_latched));
            self.state.change(|inputs| inputs.set_reference(path, Source::Poses));
        }
    }
}

/// By their bits, since a number that is not one equals nothing.
fn is_same(a: &Path, b: &Path) -> bool {
    let bits =
        |PoseStamped { pose: Pose { position: at, orientation: turn }, .. }: &PoseStamped| {
            [at.x, at.y, turn.x, turn.y, turn.z, turn.w].map(f64::to_bits)
        };
    a.header == b.header && a.poses.iter().map(bits).eq(b.poses.iter().map(bits))
}
