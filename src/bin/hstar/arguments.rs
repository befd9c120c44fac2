//! The command line. Parameter flags come from the library's definition of the parameters.

use std::path::PathBuf;

use clap::{Arg, Args, Command, FromArgMatches};
use hstar::{NodeSettings, Parameter, Settings, Value};

/// A single plan has no previous route to switch from, and no clock.
const NOT_FLAGS: [&str; 2] = ["switch_gain", "patience"];

#[derive(Args)]
pub struct PlanArguments {
    /// A map_server YAML file.
    #[arg(long, value_name = "MAP.yaml")]
    pub map: PathBuf,
    /// The reference from start to goal, as a table, YAML, JSON, GPX, GeoJSON or a bag.
    #[arg(long, value_name = "ROUTE")]
    pub reference: PathBuf,
    /// Where in it the route is, if that is in doubt: two columns such as 2,3, a key, a line's name, or a topic.
    #[arg(long, value_name = "PART", visible_aliases = ["columns", "key", "topic"])]
    pub reference_part: Option<String>,
    /// A ROS 2 parameter file. Flags override it.
    #[arg(long, value_name = "FILE.yaml")]
    pub params: Option<PathBuf>,
    /// The robot's yaw at the start, for a footprint or a turning radius. With none it is free.
    #[arg(long, value_name = "RADIANS", allow_negative_numbers = true)]
    pub start_yaw: Option<f64>,
    /// The yaw to arrive with. With none it is free.
    #[arg(long, value_name = "RADIANS", allow_negative_numbers = true)]
    pub goal_yaw: Option<f64>,
    /// Begin this many metres along the reference.
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    pub resume_at: Option<f64>,
    /// Print JSON in place of the table.
    #[arg(long)]
    pub json: bool,
    /// Save the answer: as JSON or YAML if the name ends so, and otherwise as CSV.
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Draw the map, the reference and the routes.
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Add the triangulation of the free space to that picture.
    #[arg(long)]
    pub show_mesh: bool,
    #[arg(skip)]
    pub overrides: Vec<(&'static str, Value)>,
}

pub fn parse() -> PlanArguments {
    let mut parameters = Settings::default().parameters();
    parameters.retain(|parameter| !NOT_FLAGS.contains(&parameter.name));
    parameters
        .extend(NodeSettings::default().parameters().into_iter().filter(|own| own.name == "datum"));
    let plan = PlanArguments::augment_args(Command::new("plan"))
        .about("Plan a route on a map file")
        .args_override_self(true)
        .next_help_heading("Parameters")
        .args(parameters.iter().map(flag));
    let command =
        clap::command!().subcommand(plan).subcommand_required(true).arg_required_else_help(true);

    let (_, matches) = command.get_matches().remove_subcommand().expect("clap requires one");
    let mut arguments =
        PlanArguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let given =
        |p: &Parameter| Some((p.name, Value::Text(matches.get_one::<String>(p.name)?.clone())));
    arguments.overrides = parameters.iter().filter_map(given).collect();
    arguments
}

fn flag(parameter: &Parameter) -> Arg {
    let flag = Arg::new(parameter.name)
        .long(parameter.name.replace('_', "-"))
        .help(format!("{} [default: {}]", parameter.description, parameter.value));
    match parameter.value {
        Value::Bool(_) => flag.value_name("BOOL").num_args(0..=1).default_missing_value("true"),
        Value::Text(_) if parameter.name == "route_network" => flag.value_name("PATH"),
        Value::Text(_) if parameter.name == "datum" => {
            flag.value_name("LAT,LON,YAW").allow_hyphen_values(true)
        }
        Value::Text(_) => flag.value_name("TEXT"),
        _ => flag.value_name("NUMBER").allow_negative_numbers(true),
    }
}
