//! What someone who studies the paper's method is given, and is told.

use fastrand::Rng;
use hstar::{Algorithm, Config, Overrides, Plan, Planner, Point, Query, Value};

use crate::command::{json, run};
use crate::{Folder, plan, room, settings};

fn says(plan: &Plan, words: &str) -> bool {
    plan.warnings().iter().any(|warning| warning.contains(words))
}

/// Pillars at random, and a reference that wanders among them.
fn maze(rng: &mut Rng) -> (hstar::Grid, Vec<Point>) {
    let mut place = || [1.5 + 9.0 * rng.f64(), 1.0 + 6.0 * rng.f64()];
    let pillars: Vec<_> = (0..14).map(|_| place()).map(|[x, y]| [x, y, x + 0.3, y + 0.3]).collect();
    let stops: Vec<_> = (0..4).map(|_| place()).collect();
    (room(&pillars), [&[[0.5, 0.5]], &stops[..], &[[11.5, 7.5]]].concat())
}

#[test]
fn the_distance_between_projections_is_each_routes_difference() {
    let (grid, reference) = maze(&mut Rng::with_seed(1));
    let planner = Planner::new(&grid, &settings(|s| (s.alpha, s.alternatives) = (0.5, 4))).unwrap();
    let mut query = Query::new(&reference);
    assert_eq!(planner.answer(query).unwrap().reference_projection, None);
    query.wants_projections = true;
    let plan = planner.answer(query).unwrap();
    let taught = plan.reference_projection.unwrap();
    assert_eq!(
        (plan.algorithm, plan.alpha, taught.len()),
        (Algorithm::Auto, 0.5, plan.stats.holes)
    );
    assert!(plan.routes.iter().any(|route| route.projection_difference > 1.0));
    for route in plan.routes {
        let squares =
            route.projection.unwrap().into_iter().zip(&taught).map(|(a, b)| (a - b).powi(2));
        assert!((squares.sum::<f64>().sqrt() - route.projection_difference).abs() < 1e-3);
    }
}

#[test]
fn a_miss_and_a_fallback_are_told_as_what_they_are() {
    let (mut misses, mut fallbacks) = (0, 0);
    for seed in 0..30 {
        let (grid, reference) = maze(&mut Rng::with_seed(seed));
        for alpha in [10.0, 1e9, f64::INFINITY] {
            let [own, best] = [Algorithm::HStar, Algorithm::Auto].map(|algorithm| {
                plan(&grid, &reference, &settings(|s| (s.alpha, s.algorithm) = (alpha, algorithm)))
                    .unwrap()
            });
            let (cost, least) = (own.routes[0].cost, best.routes[0].cost);
            assert!(!says(&best, "missed") && !says(&best, "fallback"));
            if cost > 1.05 * least && !says(&own, "fallback") {
                assert!(
                    says(&own, "missed a cheaper route") && says(&own, "auto"),
                    "{seed}, {alpha}"
                );
                assert!(!says(&own, "costs less") && !says(&own, "a higher alpha"));
                misses += 1;
            }
            assert!(cost > least || !says(&own, "missed"));
            fallbacks += usize::from(says(&own, "fallback"));
            assert!(alpha.is_infinite() || !says(&own, "fallback"));
        }
    }
    assert!(misses > 0 && fallbacks > 0, "{misses}, {fallbacks}");
}

#[test]
fn an_override_is_told_once_and_only_of_what_was_set() {
    let (mut config, mut overrides) = (Config::for_costmap(), Overrides::default());
    assert!(
        overrides.news(&config).is_empty()
            && Overrides::default().news(&Config::default()).is_empty()
    );
    for (name, value, other) in [("alpha", 0.0, "follow_mode"), ("epsilon", 0.5, "algorithm")] {
        config.set(name, &Value::Number(value)).unwrap();
        let news = overrides.news(&config);
        assert!(
            news.len() == 1 && news[0].starts_with(&format!("{name} is overridden by {other}"))
        );
        config.set(name, &Value::Number(value + 0.25)).unwrap();
        assert!(overrides.news(&config).is_empty());
    }
}

#[test]
fn the_command_names_its_algorithm_and_keeps_its_columns_apart() {
    let folder = Folder::new();
    let plan = json(&folder, &["--algorithm", "rhstar", "--show-mesh", "--svg", "a.svg"]);
    assert_eq!(plan["algorithm"], "rhstar");
    let picture = std::fs::read_to_string(folder.path("a.svg")).unwrap();
    assert!(picture.contains("rhstar, alpha") && picture.contains(r#"class="mesh""#));

    let table = run(&folder, &["--alpha", "1e12", "--alternatives", "2"]).stdout;
    for row in table.lines().filter(|row| row.starts_with("alt")) {
        assert!(
            row.split_whitespace().skip(2).take(4).all(|cell| cell.parse::<f64>().is_ok()),
            "{row}"
        );
    }
    assert!(table.contains("alt 2"));
    assert!(run(&folder, &["--algorithm", "blk"]).stderr.contains("BLK, use exact"));
}
