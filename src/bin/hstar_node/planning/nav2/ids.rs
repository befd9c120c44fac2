//! The planner and smoother ids that the node answers to.

use hstar::{Error, NodeSettings, Result};

use crate::state::State;

/// Refuses a planner or smoother id that is not in the `parameter` that lists them.
pub fn check(
    state: &State,
    id: &str,
    parameter: &str,
    list: fn(&NodeSettings) -> &String,
) -> Result<()> {
    let known = list(&state.inputs().config.node).clone();
    if id.is_empty() || known.split([' ', ',']).any(|known| known == id || known == "*") {
        return Ok(());
    }
    let error =
        Error::InvalidParameter(format!("the id '{id}' is not in {parameter}, which is '{known}'"));
    state.ros.log.failure(&error);
    Err(error)
}
