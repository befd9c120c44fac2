//! Runs the chosen algorithm on a map. `auto` is all of these, cheapest first: the tightened
//! reference, the shortest path, H*, shortcuts, and a short exact search.

use super::candidates::{Candidates, winning_ranges};
use super::exact::{Arrival, Exact};
use super::hstar::HStar;
use super::projections::Projections;
use super::shortcuts::Shortcuts;
use super::shortest::{Tree, Until};
use super::sightlines::Sightlines;
use super::{Effort, Node, Problem, rollout};
use crate::map::homology::vector;
use crate::map::mesh::Location;
use crate::map::tangents::{Tangents, reversed};
use crate::settings::{Algorithm, Settings};
use crate::support::geometry::crosses_itself;
use crate::support::limits::EXACT_STATES;

/// The states of `auto`'s exact search. A count, and not a time, keeps the answer repeatable.
const QUICK_STATES: usize = 1000;

/// A projected basis may overstate Δγ by about a tenth. Below this share of its estimate, twice
/// that, a class is not worth scoring exactly.
const TRUST: f64 = 0.8;

pub struct Searched<'a> {
    pub candidates: Candidates<'a>,
    /// The answer's place, if the algorithm names one. Otherwise it is the cheapest.
    pub chosen: Option<usize>,
    pub effort: Effort,
}

/// `as_shortest` is there if the reference was itself found as the shortest path.
pub fn search<'a>(
    problem: Problem<'a>,
    tangents: &Tangents,
    ends: [Location; 2],
    as_shortest: Option<Effort>,
    hstar: &mut HStar,
    settings: &Settings,
) -> Searched<'a> {
    let mut outcome = Searched {
        candidates: Candidates::new(problem, ends),
        chosen: None,
        effort: Effort::default(),
    };
    let is_papers = settings.algorithm.is_papers();
    if is_papers {
        outcome.chosen = outcome.run_papers(&problem, hstar, settings);
    }
    if let Some(effort) = as_shortest.filter(|_| !is_papers && settings.alternatives == 0) {
        outcome.effort = Effort { cut_short: problem.deadline.passed(), ..effort };
    } else if !is_papers || settings.alternatives > 0 {
        let lines = Sightlines::new(problem.mesh, problem.winding, tangents, problem.open, ends);
        let mut portfolio = Portfolio {
            problem: &problem,
            lines: &lines,
            projections: Projections::new(&lines, problem.harmonics),
            to_goal: lines.empty_tree(),
            wants_curve: settings.alternatives > 0,
            outcome: &mut outcome,
        };
        portfolio.run(hstar, settings);
    }
    outcome
}

impl Searched<'_> {
    /// H*, RH* or PRH*, unless they find nothing of finite cost.
    fn run_papers(
        &mut self,
        problem: &Problem,
        hstar: &mut HStar,
        settings: &Settings,
    ) -> Option<usize> {
        let mut paths = vec![hstar.solve(problem, &mut self.effort)];
        if settings.algorithm != Algorithm::HStar {
            // Rollout is cheaper along the edges; pulled taut, H*'s own path may still win.
            let epsilon = (settings.algorithm == Algorithm::PRHStar).then_some(settings.epsilon);
            paths.push(rollout::solve(hstar, problem, epsilon, &mut self.effort));
        }
        let places: Vec<usize> =
            paths.iter().flatten().map(|path| self.candidates.add(path)).collect();
        let cost = |place: &usize| self.candidates.all[*place].cost(problem.alpha);
        places
            .into_iter()
            .filter(|place| cost(place).is_finite())
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }
}

struct Portfolio<'a, 'b, 'c> {
    problem: &'a Problem<'a>,
    lines: &'a Sightlines<'a>,
    projections: Projections<'a>,
    to_goal: Tree,
    /// Whether the routes that win at other alphas are wanted too.
    wants_curve: bool,
    outcome: &'b mut Searched<'c>,
}

impl Portfolio<'_, '_, '_> {
    fn run(&mut self, hstar: &mut HStar, settings: &Settings) {
        let (Searched { candidates, effort, .. }, deadline) =
            (&mut *self.outcome, self.problem.deadline);
        effort.cut_short |= deadline.passed();
        if effort.cut_short {
            return;
        }
        let shortest = self.lines.shortest(&mut self.to_goal, deadline, effort);
        let is_optimal =
            shortest.is_some_and(|path| candidates.add(&path) == 0 || self.problem.alpha == 0.0);
        if !is_optimal && let Some(path) = hstar.solve(self.problem, effort) {
            candidates.add(&path);
        }
        if is_optimal && !self.wants_curve {
            return;
        }

        self.measure_to_goal(self.bound());
        self.try_shortcuts(0);
        let best = self.outcome.candidates.best();
        if best != 0 && !is_optimal {
            self.try_shortcuts(best);
        }
        if settings.algorithm == Algorithm::Exact {
            self.outcome.effort.cut_short |= !self.search_exactly(EXACT_STATES, 0.0);
        } else {
            self.search_exactly(QUICK_STATES, TRUST);
        }
        self.add_runners_up(settings.alternatives as usize + 1);
    }

    /// The length past which a route is of no interest.
    fn bound(&self) -> f64 {
        let candidates = &self.outcome.candidates;
        if self.wants_curve { candidates.all[0].taut.length } else { candidates.least_cost() }
    }

    fn measure_to_goal(&mut self, bound: f64) {
        let until = Until { target: None, bound, deadline: self.problem.deadline };
        self.lines.grow_back(&mut self.to_goal, until, &mut self.outcome.effort);
    }

    fn try_shortcuts(&mut self, base: usize) {
        let (bound, Searched { candidates, effort, .. }) = (self.bound(), &mut *self.outcome);
        let mut shortcuts = Shortcuts {
            problem: self.problem,
            lines: self.lines,
            projections: &mut self.projections,
            bound,
        };
        let mut curve = shortcuts.along(&candidates.all[base].taut, to_go(&self.to_goal), effort);

        let (alpha, own) = (self.problem.alpha, candidates.all[0].key);
        let hope = |length: f64, key, estimate: f64| {
            if key == own { length } else { length + alpha * TRUST * estimate }
        };
        curve.sort_by(|a, b| {
            hope(a.length, a.key, a.estimate).total_cmp(&hope(b.length, b.key, b.estimate))
        });
        for route in curve {
            let may_win = hope(route.length, route.key, route.estimate) < candidates.least_cost();
            if (may_win || self.wants_curve) && !candidates.has(route.key, route.length) {
                candidates.add(&self.lines.edge_path(&route.nodes));
            }
        }
    }

    fn exact<'d>(&self, bound: f64, most_states: usize) -> Exact<'d>
    where
        Self: 'd,
    {
        Exact {
            start: self.lines.start(),
            goal: self.lines.goal(),
            bound,
            most_states,
            deadline: self.problem.deadline,
        }
    }

    /// Returns whether the best candidate is now proven optimal. A class is scored exactly unless
    /// `trust` times its estimated Δγ already rules it out.
    fn search_exactly(&mut self, most_states: usize, trust: f64) -> bool {
        let Problem { harmonics, reference, alpha, .. } = *self.problem;
        let mut least = self.outcome.candidates.least_cost();
        let (exact, Searched { candidates, effort, .. }) =
            (self.exact(least, most_states), &mut *self.outcome);
        let (own, offset) = (candidates.all[0].key, harmonics.project(-1.0, reference.edges()));
        let mut may_win = |arrival: &Arrival, least: f64| {
            arrival.key == own
                || alpha.is_finite() && {
                    let mut residual = offset.clone();
                    self.projections.add(&mut residual, &arrival.nodes());
                    arrival.length + alpha * trust * vector::norm(&residual) < least
                }
        };
        exact.run(self.lines, to_go(&self.to_goal), effort, |arrival| {
            if may_win(arrival, least) && !candidates.has(arrival.key, arrival.length) {
                let known = candidates.all.len();
                let place = candidates.add(&self.lines.edge_path(&arrival.nodes()));
                let cost = candidates.all[place].cost(alpha);
                if cost >= least {
                    candidates.all.truncate(known);
                }
                least = least.min(cost);
            }
            least
        })
    }

    /// Where fewer than `wanted` classes win at some alpha, adds the shortest others that do not
    /// loop.
    fn add_runners_up(&mut self, wanted: usize) {
        let all = &self.outcome.candidates.all;
        let figures: Vec<_> =
            all.iter().map(|known| (known.taut.length, known.difference)).collect();
        if winning_ranges(&figures).iter().flatten().count() >= wanted
            || self.outcome.effort.cut_short
        {
            return;
        }
        self.measure_to_goal(f64::INFINITY);
        let exact = self.exact(f64::INFINITY, QUICK_STATES * wanted);
        let Searched { candidates, effort, .. } = &mut *self.outcome;
        let mut missing = wanted;
        exact.run(self.lines, to_go(&self.to_goal), effort, |arrival| {
            let nodes = arrival.nodes();
            if !crosses_itself(
                &nodes.iter().map(|&node| self.lines.point(node)).collect::<Vec<_>>(),
            ) {
                candidates.add(&self.lines.edge_path(&nodes));
                missing -= 1;
            }
            if missing > 0 { f64::INFINITY } else { -1.0 }
        });
    }
}

fn to_go(to_goal: &Tree) -> impl Fn(Node) -> f64 {
    |node| to_goal.branch(reversed(node)).length
}
