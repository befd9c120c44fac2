//! The ROS 2 node: a thin shell round one [`hstar::Planner`].
//!
//! The spin thread only stores what arrives ([`subscriptions`], [`state`]). Tasks on tokio plan
//! from the newest of it: one for the topics ([`replan`]), and one for each request ([`service`],
//! `nav2`). [`ros`] holds what r2r lacks.

mod convert;
mod diagnostics;
mod frames;
mod health;
mod markers;
#[cfg(feature = "nav2")]
mod nav2;
mod outputs;
#[path = "../common/palette.rs"]
mod palette;
mod parameters;
mod progress;
mod replan;
mod ros;
mod service;
mod sketch;
mod state;
mod subscriptions;

use std::process::ExitCode;
use std::sync::Arc;

use tokio::signal::unix::{SignalKind, signal};

use ros::spin::Wiring;
use state::State;

fn main() -> ExitCode {
    let outcome = tokio::runtime::Runtime::new().map_err(Into::into).and_then(|runtime| {
        let outcome = runtime.block_on(run());
        // A plan under way is of no use any more.
        runtime.shutdown_background();
        outcome
    });
    outcome.map_or_else(
        |error| {
            eprintln!("hstar_node: error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

async fn run() -> Result<(), Box<dyn std::error::Error>> {
    // r2r installs no handlers, and `ros2 launch` reports a death by signal as a crash.
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);

    let mut wiring = Wiring::new("hstar")?;
    let state = Arc::new(State::new(wiring.handle()));
    parameters::start(&mut wiring, &state)?;
    subscriptions::subscribe(&mut wiring, &state)?;
    let outputs = outputs::Outputs::new(&mut wiring)?;
    service::serve(&mut wiring, &state)?;
    diagnostics::start(&mut wiring, &state)?;
    #[cfg(feature = "nav2")]
    nav2::serve(&mut wiring, &state)?;

    let _spinner = wiring.spin();
    tokio::select! {
        () = replan::run(state, outputs) => {}
        _ = interrupt.recv() => {}
        _ = terminate.recv() => {}
    }
    Ok(())
}
