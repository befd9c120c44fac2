//! Parameters that have been given a value, which another parameter keeps from its effect.

use super::{Algorithm, Config, GoalMatch, Settings};

/// Says once of each parameter that another overrides it.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    last: Option<Config>,
    said: Vec<String>,
}

/// A parameter, the one that overrides it, whether it does, and what comes of that.
type Rule = (&'static str, &'static str, bool, &'static str);

impl Overrides {
    /// A sentence for each parameter of `config` that someone has set and another overrides, unless that has been
    /// said. One is set if it has changed since the last call, or is at neither the built-in nor the plugin's default.
    pub fn news(&mut self, config: &Config) -> Vec<String> {
        let last = self.last.replace(config.clone());
        let value = |own: &Config, name: &str| {
            own.parameters()
                .into_iter()
                .find(|own| own.name == name)
                .map(|own| own.value.to_string())
        };
        let mut news = Vec::new();
        for (name, other, _, effect) in rules(config).into_iter().filter(|rule| rule.2) {
            let differs = |own: &Config| value(own, name) != value(config, name);
            let is_set = last.iter().any(differs)
                || [Config::default(), Config::for_costmap()].iter().all(differs);
            let pair = format!("{name} is overridden by {other}");
            if is_set && !self.said.contains(&pair) {
                news.push(format!(
                    "{pair}, which is '{}': {effect}",
                    value(config, other).unwrap_or_default()
                ));
                self.said.push(pair);
            }
        }
        news
    }
}

fn rules(Config { planner, node, .. }: &Config) -> [Rule; 12] {
    let Settings { max_deviation, algorithm, cost_weight, allow_unknown, .. } = *planner;
    let is_held = planner.holds_the_line();
    // A taught route with stops is a lane too.
    let has_lanes =
        !planner.route_network.path().is_empty() || node.goal_match == GoalMatch::Anywhere;
    let (is_narrow, never_holds) = (!is_held && max_deviation.is_finite(), !is_held && !has_lanes);
    let (no_limit, no_costs) =
        ("only a held line has swerve limits", "at 0 every metre counts the same");
    [
        (
            "alpha",
            "max_deviation",
            is_narrow,
            "no shortcut strays further from the reference; at inf, alpha alone decides",
        ),
        (
            "alpha",
            "follow_mode",
            is_held,
            "on a held line, alpha chooses only the side of a blockage",
        ),
        ("alternatives", "follow_mode", is_held, "a held line has no alternatives"),
        ("max_swerve_left", "follow_mode", never_holds, no_limit),
        ("max_swerve_right", "follow_mode", never_holds, no_limit),
        (
            "robot_radius",
            "footprint",
            !planner.footprint.corners().is_empty(),
            "the outline takes the disc's place",
        ),
        ("epsilon", "algorithm", algorithm != Algorithm::PRHStar, "only prhstar prunes"),
        ("narrow_weight", "cost_weight", cost_weight == 0.0, no_costs),
        ("unknown_weight", "cost_weight", cost_weight == 0.0, no_costs),
        ("unknown_weight", "allow_unknown", !allow_unknown, "unknown cells are blocked"),
        ("off_route_weight", "route_network", !has_lanes, "there are no lanes to be off"),
        (
            "replan_rate",
            "start_from_robot",
            !node.start_from_robot,
            "the node plans only when an input changes",
        ),
    ]
}
