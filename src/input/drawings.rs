//! What a GPX or GeoJSON file draws: routes, of which one is a reference and each part of each is a lane.

use super::reading::Reading;
use super::text::quoted;
use super::yaws::FilePose;
use crate::support::error::Result;

/// A track, a route or a feature.
pub struct Drawing {
    /// Its own, or else its place in the file, counted from 0.
    pub name: String,
    pub parts: Vec<Vec<FilePose>>,
}

impl Reading<'_> {
    /// The one that `reference_part` names, or else the only one, with its parts joined.
    pub fn choose(&self, drawings: &[Drawing]) -> Result<Vec<FilePose>> {
        let names: Vec<String> = drawings.iter().take(20).map(|own| quoted(&own.name)).collect();
        let (names, wanted) = (names.join(", "), quoted(self.part));
        let mut chosen = drawings.iter().filter(|own| ["", &own.name].contains(&self.part));
        let by_place = || drawings.get(self.part.parse::<usize>().ok()?);
        let cause = match (chosen.next().or_else(by_place), chosen.next()) {
            (Some(only), None) => return Ok(only.parts.concat()),
            (None, _) => format!("there is no line {wanted}, only {names}"),
            _ => format!(
                "several lines could be the route: {names}; choose one with reference_part, by its name or counted from 0"
            ),
        };
        Err(self.error(None, cause))
    }
}
