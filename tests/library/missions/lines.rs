//! Missions that are judged in centimetres: a recorded line, and passes to be covered.

use hstar::{FollowMode, Point};

use super::routes::Kind;
use super::{DISC, Mission, TROLLEY, TUG, run_judged};
use crate::lines::gap;

/// The places of the way that the visitor leaves free, and how far the trail stays from each.
fn misses(mission: &Mission, trail: &[Point]) -> Vec<f64> {
    let is_free = |at: &&Point| mission.site.swerve_at(**at) == 0.0;
    mission.taught.way.iter().filter(is_free).map(|&at| gap(at, trail)).collect()
}

#[test]
fn every_robot_holds_a_recorded_line() {
    for vehicle in [DISC, TROLLEY, TUG] {
        let judge = |mission: &Mission, trail: &[Point]| {
            let misses = misses(mission, trail);
            let rms =
                (misses.iter().map(|miss| miss * miss).sum::<f64>() / misses.len() as f64).sqrt();
            // Localisation is off by 0.03 m, and a few places in each twenty are on a corner that is cut by 0.25.
            assert!(rms < 0.09, "{rms} m rms");
        };
        run_judged(&[Kind::Recording], |kind, rng| Mission::new(vehicle, kind, rng), judge);
    }
}

#[test]
fn every_robot_covers_its_passes() {
    for vehicle in [DISC, TROLLEY, TUG] {
        let mission = |kind, rng: &mut _| {
            let mut mission = Mission::new(vehicle, kind, rng);
            (mission.settings.follow_mode, mission.settings.max_deviation) =
                (FollowMode::Cover, 1.0);
            mission
        };
        run_judged(&[Kind::Lanes], mission, |mission, trail| {
            let misses = misses(mission, trail);
            let share =
                misses.iter().filter(|&&miss| miss < 0.15).count() as f64 / misses.len() as f64;
            // Six square corners are cut, by over 0.15 m for 0.3 m each, of which any share may be left free.
            assert!(share > 0.85, "it covers {share}");
        });
    }
}
