//! `speed_limit_topic`: the speed limit under the robot, for the controller.

use hstar::SpeedLimit;
use r2r::PublisherUntyped;
use r2r::std_msgs::msg::Header;
use serde_json::json;

use crate::ros::queued;
use crate::state::State;

/// It is looked up by name, so that the node builds without `nav2_msgs`.
const TYPE: &str = "nav2_msgs/msg/SpeedLimit";

/// It is silent while no limit of its own is in force, since others may use the topic too.
#[derive(Default)]
pub struct SpeedLimitTopic {
    name: String,
    publisher: Option<PublisherUntyped>,
    is_limited: bool,
}

impl SpeedLimitTopic {
    /// `None` lifts the last limit. Any other is repeated: MPPI forgets it when it is retuned.
    pub async fn publish(&mut self, state: &State, limit: Option<SpeedLimit>, header: &Header) {
        let name = state.inputs().config.node.speed_limit_topic.clone();
        if name != self.name {
            self.send(state, None, header);
            self.publisher = advertise(state, name.clone()).await;
            self.name = name;
        }
        self.send(state, limit, header);
    }

    fn send(&mut self, state: &State, limit: Option<SpeedLimit>, header: &Header) {
        let was_limited = std::mem::replace(&mut self.is_limited, limit.is_some());
        if let Some(publisher) = self.publisher.as_ref().filter(|_| was_limited || self.is_limited)
        {
            let (speed, percentage) = limit.map_or((0.0, false), |own| (own.limit, own.percentage));
            let message = json!({"header": header, "percentage": percentage, "speed_limit": speed});
            state.ros.sent(publisher.publish(message));
        }
    }
}

async fn advertise(state: &State, name: String) -> Option<PublisherUntyped> {
    if name.is_empty() {
        return None;
    }
    let (sender, made) = tokio::sync::oneshot::channel();
    let failure = format!("no speed limit can be published on '{name}'");
    state.ros.rewire(move |wiring| {
        let _ = sender.send(wiring.node.create_publisher_untyped(&name, TYPE, queued(10)));
        Ok(())
    });
    made.await.ok()?.map_err(|error| state.ros.log.error(&format!("{failure}: {error}"))).ok()
}
