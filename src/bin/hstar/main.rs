//! The `hstar` command: a thin shell round one [`Planner`].

mod arguments;
#[path = "../common/files.rs"]
mod files;
mod picture;
mod report;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use arguments::PlanArguments;
use files::Staged;
use hstar::input::{self, Loaded};
use hstar::{Config, Error, Failure, Overrides, Planner, Point, Query, Reference, RouteNetwork};

fn main() -> ExitCode {
    match plan(&arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tell("error", &failure);
            ExitCode::from(exit_code(&failure.error))
        }
    }
}

fn plan(arguments: &PlanArguments) -> Result<(), Failure> {
    let (mut config, mut inputs) = (Config::default(), Vec::new());
    config.change(|config| {
        if let Some(path) = &arguments.params {
            *config = accept(input::read_params(path, None, config.clone())?, &mut inputs);
        }
        arguments.overrides.iter().try_for_each(|(name, value)| config.set(name, value))
    })?;
    // A file's own reference_part is for its own reference_file.
    config.node.reference_part = arguments.reference_part.clone().unwrap_or_default();
    let poses = accept(input::read_poses(&arguments.reference, &config.node)?, &mut inputs);
    let reference =
        Arc::new(Reference::new(poses.points, &poses.yaws, None)?.with_speeds(&poses.speeds));
    config.planner.validate()?;
    let mut own = Config::default();
    own.planner = config.planner.clone();
    Overrides::default().news(&own).iter().for_each(|news| tell("note", news));
    check_network(&config.planner.route_network, reference.points())?;
    let grid = accept(input::read_map(&arguments.map)?, &mut inputs);
    inputs.extend_from_slice(config.planner.route_network.files());

    let planner = Planner::new(&grid, &config.planner)?;
    let mut query = Query::of(&reference);
    query.resume_at = arguments.resume_at;
    query.start_yaw = arguments.start_yaw;
    query.goal_yaw = arguments.goal_yaw;
    query.wants_projections = arguments.json || arguments.output.is_some();
    let rest = reference.between([arguments.resume_at.unwrap_or(0.0), reference.length()]);
    let ends = [rest[0], rest[rest.len() - 1]];
    let plan = planner
        .answer(query)
        .map_err(|error| config.node.datum.explain(planner.explain(error, &ends)))?;
    plan.warnings().iter().for_each(|warning| tell("warning", warning));

    // Both files are written in full before either takes its place.
    let mut staged = Vec::new();
    if let Some(path) = &arguments.output {
        staged.push(Staged::new(path, report::for_file(&plan, path), &inputs)?);
    }
    if let Some(path) = &arguments.svg {
        let title = arguments.map.file_name().unwrap_or_default().to_string_lossy();
        let title = format!("{title}, {}, alpha = {}", plan.algorithm, plan.alpha);
        let shows_mesh = arguments.show_mesh || config.node.show_mesh;
        staged.push(Staged::new(
            path,
            picture::draw(&planner, &reference, &plan, &title, shows_mesh)?,
            &inputs,
        )?);
    }
    if let (Some(output), Some(svg)) = (&arguments.output, &arguments.svg)
        && staged.iter().any(|own| matches!(own, Staged::File(..)))
        && files::is_among(output, std::slice::from_ref(svg))
    {
        return Err(
            files::failed(svg, "--output and --svg are the same file; give each its own").into()
        );
    }
    staged.into_iter().try_for_each(Staged::commit)?;

    let text = if arguments.json { report::json(&plan) } else { report::table(&plan) };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(files::failed("standard output".as_ref(), error).into())
        }
        _ => Ok(()),
    }
}

/// Only the node can fill an empty folder.
fn check_network(network: &RouteNetwork, reference: &[Point]) -> Result<(), Error> {
    if network.path().is_empty() {
        return Ok(());
    }
    if reference.len() > 2 {
        tell("warning", &"the reference is more than two ends, so route_network is not used");
    } else if network.lanes().is_empty() {
        return Err(Error::InvalidParameter(network.warnings().concat()));
    } else {
        network.warnings().iter().for_each(|warning| tell("warning", warning));
    }
    Ok(())
}

/// Tells the warnings, adds the files to `inputs`, and gives the value.
fn accept<T>(loaded: Loaded<T>, inputs: &mut Vec<PathBuf>) -> T {
    inputs.extend(loaded.files);
    loaded.warnings.iter().for_each(|warning| tell("warning", warning));
    loaded.value
}

fn tell(kind: &str, message: &dyn std::fmt::Display) {
    // With standard error closed there is no one left to tell.
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// 1 if the input was sound but gave no route, and 2 if it was not.
fn exit_code(error: &Error) -> u8 {
    match error {
        Error::StartOutsideMap
        | Error::GoalOutsideMap
        | Error::StartOccupied
        | Error::GoalOccupied
        | Error::Unreachable
        | Error::Undrivable { .. }
        | Error::Blocked { .. }
        | Error::NoLanes { .. }
        | Error::TimedOut
        | Error::Internal(_) => 1,
        _ => 2,
    }
}
