//! The way in: from a reference's points onto the mesh. It is [`mend`]ed, its [`ends`] are placed
//! in one region, and the rest is [`trace`]d between them. [`detours`] then shape its corridor.

pub mod detours;
pub mod ends;
mod entry;
pub mod lap;
pub mod mend;
pub mod trace;

use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::grid::Grid;
use crate::limits;

/// Checks that a reference has a start and a goal, usable coordinates, and not too many points.
pub fn check_reference(points: &[Point]) -> Result<()> {
    limits::REFERENCE_POINTS.check(points.len())?;
    if points.len() < 2 {
        return Err(Error::InvalidReference(format!(
            "it needs a start and a goal, but has {} of those 2 points",
            points.len()
        )));
    }
    if let Some(index) = points.iter().position(|[x, y]| !(x.abs() <= 1e12 && y.abs() <= 1e12)) {
        return Err(Error::InvalidReference(format!(
            "point {} is {:?}; coordinates must be finite and within 1e12",
            index + 1,
            points[index]
        )));
    }
    Ok(())
}

/// Checks a reference, and brings it into the grid's own frame.
pub fn to_local(grid: &Grid, points: &[Point]) -> Result<Vec<Vec2>> {
    check_reference(points)?;
    Ok(points.iter().map(|&point| grid.to_local(point)).collect())
}
