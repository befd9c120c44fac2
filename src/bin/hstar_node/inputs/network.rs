//! Keeping the network in step with its files and with the map's frame. Both block, and hold no lock meanwhile.

use hstar::{Error, Result, RouteNetwork};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::std_msgs::msg::Header;

use crate::convert;
use crate::ros::lock;
use crate::state::State;

/// Reads it again if its files have changed. On failure the lanes stay.
pub fn refresh(state: &State) -> Result<()> {
    let mut config = state.inputs().config.clone();
    let outcome = config.refresh_network();
    if outcome == Ok(true) {
        config.planner.route_network.warnings().iter().for_each(|own| state.ros.log.warn(own));
    }
    keep(state, config.planner.route_network);
    outcome.map(drop)
}

/// Brings a graph's nodes into the map's frame, once.
pub fn place(state: &State) -> Result<()> {
    let (frame, mut network) = {
        let inputs = state.inputs();
        (inputs.map.clone()?.frame, inputs.config.planner.route_network.clone())
    };
    let stamped = |(frame, point): (&str, _)| PoseStamped {
        header: Header { frame_id: frame.into(), ..Header::default() },
        pose: convert::pose(point, 0.0),
    };
    let poses: Vec<_> = network.points_to_place(&frame).into_iter().map(stamped).collect();
    let placed = lock(&state.frames).place(&frame, &Header::default(), &poses);
    let placed = placed.map_err(|error| match error {
        Error::Transform(cause) => Error::Transform(format!("for route_network, {cause}")),
        other => other,
    })?;
    network.place(&frame, &placed.points)?;
    keep(state, network);
    Ok(())
}

/// The parameter may have been set meanwhile.
fn keep(state: &State, network: RouteNetwork) {
    let own = &mut state.inputs().config.planner.route_network;
    if own.path() == network.path() {
        *own = network;
    }
}
