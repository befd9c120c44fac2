//! The ROS 2 node: a thin shell round [`hstar::Planner`] and [`hstar::Navigator`].
//!
//! The spin thread only stores the [`inputs`]. Tasks on tokio do the [`planning`], from the newest
//! of them, and publish the [`outputs`]. [`ros`] holds what r2r lacks.

mod convert;
#[path = "../common/files.rs"]
mod files;
mod inputs;
mod outputs;
mod planning;
mod ros;
mod state;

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

    let mut wiring = Wiring::new(ros::context::create()?, "hstar")?;
    let state = Arc::new(State::new(wiring.handle()));
    inputs::parameters::start(&mut wiring, &state)?;
    inputs::subscriptions::subscribe(&mut wiring, &state)?;
    inputs::references::subscribe(&mut wiring, &state)?;
    let recorder = inputs::recorder::serve(&mut wiring, &state)?;
    let outputs = outputs::Outputs::new(&mut wiring)?;
    planning::service::serve(&mut wiring, &state)?;
    outputs::diagnostics::start(&mut wiring, &state)?;
    outputs::progress::start(&mut wiring, &state)?;
    #[cfg(feature = "nav2")]
    planning::nav2::serve(&mut wiring, &state)?;

    let _spinner = wiring.spin();
    tokio::select! {
        () = planning::replan::run(state, outputs) => {}
        _ = interrupt.recv() => {}
        _ = terminate.recv() => {}
    }
    recorder.leave();
    Ok(())
}
