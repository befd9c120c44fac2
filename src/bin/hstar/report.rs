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
    let mut columns = vec![column("length m", 8, plan, |route| format!("{:.2}", route.length))];
    if is_weighted(plan) {
        columns.push(column("weighted", 8, plan, |route| format!("{:.2}", route.weighted_length)));
    }
    columns.extend([
        column("Δγ", 7, plan, |route| format!("{:.2}", route.projection_difference)),
        column("cost", 8, plan, |route| format!("{:.2}", route.cost)),
        column("obstacles on the other side", 0, plan, |route| route.other_side.len().to_string()),
    ]);
    let has_ranges = plan.routes.iter().any(|route| route.alpha_range.is_some());
    let heads =
        plan.routes.iter().enumerate().map(|(index, route)| (name(index), alpha_range(route)));
    let mut text = String::new();
    for (row, (name, range)) in
        [("route".into(), "best for alpha".into())].into_iter().chain(heads).enumerate()
    {
        let mut cells = vec![format!("{name:<8}")];
        cells.extend(columns.iter().map(|column| column[row].clone()));
        cells.extend(has_ranges.then_some(range));
        text += &(cells.join("  ") + "\n");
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

/// A heading and a cell for each route, all of one width.
fn column(
    heading: &str,
    least_width: usize,
    plan: &Plan,
    cell: fn(&Route) -> String,
) -> Vec<String> {
    let cells: Vec<String> =
        [heading.into()].into_iter().chain(plan.routes.iter().map(cell)).collect();
    let width = cells.iter().map(|own| own.chars().count()).fold(least_width, usize::max);
    cells.iter().map(|own| format!("{own:>width$}")).collect()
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
