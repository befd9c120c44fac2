//! Points in latitude and longitude: telling them from metres, and placing them by `datum`.

use super::axes::{Axes, DEGREES_SPANS, fit_degrees};
use super::reading::Reading;
use super::yaws::FilePose;
use crate::support::error::Result;
use crate::support::geometry::Point;

/// The metres from the datum within which a fix may lie. That is several times the largest map.
const REACH: f64 = 100_000.0;

impl Reading<'_> {
    /// Takes points for degrees if they look so, though nothing names them so. The datum shows their order.
    pub fn recognise_degrees(&mut self, poses: &[FilePose]) -> Result<()> {
        let points = || poses.iter().map(|&(point, _)| point);
        let Some(first @ [x, y]) = points().next().filter(|_| self.axes == Axes::Metres) else {
            return Ok(());
        };
        let order = self.order_near_datum(first);
        let span = usize::from(poses.len() > 2) + usize::from(poses.len() >= 100);
        let span = DEGREES_SPANS[if order.is_some() { 2 } else { span }];
        let is_precise = |value: f64| (value * 1e3 - (value * 1e3).round()).abs() > 1e-3;
        if x.abs().max(y.abs()) >= 1.0
            && fit_degrees(points(), span)
            && points().flatten().any(is_precise)
        {
            self.axes = order.ok_or_else(|| self.error(None, self.why_not_placed(first, 0)))?;
            let [first, second] = self.axes.names();
            self.warn(
                None,
                format!(
                    "these points look like degrees, and are taken as {first} and then {second}"
                ),
            );
        }
        Ok(())
    }

    /// Brings a file's poses into the map's frame. The yaw at a fix is from east.
    pub fn place(&self, poses: &mut [FilePose]) -> Result<()> {
        if self.axes == Axes::Metres {
            return Ok(());
        }
        for (index, (point, yaw)) in poses.iter_mut().enumerate() {
            let placed = self.axes.place(*point, self.datum).filter(|[x, y]| x.hypot(*y) <= REACH);
            *point = placed.ok_or_else(|| self.error(None, self.why_not_placed(*point, index)))?;
            *yaw = yaw.zip(self.datum.yaw()).map(|(own, of_map)| own - of_map);
        }
        Ok(())
    }

    fn metres_from_datum(&self, point: Point, axes: Axes) -> f64 {
        axes.place(point, self.datum).map_or(f64::INFINITY, |[x, y]| x.hypot(y))
    }

    fn order_near_datum(&self, point: Point) -> Option<Axes> {
        let orders = [Axes::LatitudeFirst, Axes::LongitudeFirst];
        let orders = orders.map(|axes| (self.metres_from_datum(point, axes), axes));
        let (metres, axes) = orders.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        (metres <= REACH).then_some(axes)
    }

    /// The points before the one at `index` were near the datum.
    fn why_not_placed(&self, point @ [first, second]: Point, index: usize) -> String {
        if self.datum.yaw().is_none() {
            return "these points are in latitude and longitude; set datum (--datum) to the [latitude, longitude, yaw] of the map frame's origin".into();
        }
        let place = match self.metres_from_datum(point, self.axes) {
            _ if self.axes == Axes::Metres => {
                "looks like degrees, but lands far from the map".into()
            }
            f64::INFINITY => "is no place on the Earth".into(),
            metres => format!("lands far from the map, {:.0} km from datum", metres / 1e3),
        };
        let cause = match self.order_near_datum(point) {
            _ if point == [0.0; 2] => "the receiver had no fix there",
            Some(_) => "latitude and longitude are swapped, in the file or in datum",
            None if index > 0 => "it is mistyped, or a bad fix",
            None if first.abs().max(second.abs()) > 360.0 => "these are not decimal degrees",
            None => "datum is wrong, or a minus sign is missing for south or west",
        };
        format!("point {} ({first:?}, {second:?}) {place}; most likely {cause}", index + 1)
    }
}
