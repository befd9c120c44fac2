//! A plan as text.

use std::path::Path;

use hstar::{Plan, Route};

pub fn json(plan: &Plan) -> String {
    serde_json::to_string(plan).expect("a plan has only numbers, lists and names") + "\n"
}

/// The whole plan as JSON, or its answer as YAML or CSV, by the extension of `path`.
pub fn for_file(plan: &Plan, path: &Path) -> String {
    let route = &plan.routes[0];
    let poses = route.points.iter().zip(&route.headings);
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "json" => json(plan),
        "yaml" | "yml" => {
            let rows =
                poses.map(|([x, y], yaw)| format!("  - {{x: {x:?}, y: {y:?}, yaw: {yaw:.6}}}\n"));
            rows.fold("points:\n".into(), |text: String, row| text + &row)
        }
        _ => poses.fold("x,y,yaw\n".into(), |text: String, ([x, y], yaw)| {
            text + &format!("{x:?},{y:?},{yaw:.6}\n")
        }),
    }
}

pub fn table(plan: &Plan) -> String {
    let has_ranges = plan.routes.iter().any(|route| route.alpha_range.is_some());
    let mut text = String::from("route     length m");
    text += if is_weighted(plan) { "  weighted" } else { "" };
    text += "       Δγ      cost  obstacles on the other side";
    text += if has_ranges { "  best for alpha\n" } else { "\n" };
    for (index, route) in plan.routes.iter().enumerate() {
        let Route { length, weighted_length, projection_difference, cost, .. } = route;
        text += &format!("{:<8}{length:>10.2}", name(index));
        if is_weighted(plan) {
            text += &format!("{weighted_length:>10.2}");
        }
        text += &format!("{projection_difference:>9.2}{cost:>10.2}{:>29}", route.other_side.len());
        text += &if has_ranges { format!("  {}\n", alpha_range(route)) } else { "\n".into() };
    }
    let missed = plan.routes[0].missed.iter().map(|[from, to]| format!("{from:.1} to {to:.1}"));
    if missed.len() > 0 {
        text += &format!(
            "missed, in metres along the reference: {}\n",
            missed.collect::<Vec<_>>().join(", ")
        );
    }
    let stats = &plan.stats;
    text + &format!(
        "{} holes, {} vertices; built in {:.1} ms, planned in {:.2} ms\n",
        stats.holes, stats.vertices, stats.build_ms, stats.plan_ms
    )
}

/// Whether costs count for anything on any of the routes.
pub fn is_weighted(plan: &Plan) -> bool {
    plan.routes.iter().any(|route| route.weighted_length > route.length + 1e-6)
}

pub fn name(index: usize) -> String {
    if index == 0 { "answer".into() } else { format!("alt {index}") }
}

pub fn alpha_range(route: &Route) -> String {
    route.alpha_range.map_or("none".into(), |[from, to]| format!("{from:.2} to {to:.2}"))
}
