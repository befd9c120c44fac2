//! A class → a curve. The [`shaper`] gives the taut line its [`margin`], or on costs and in a
//! corridor relaxes an [`elastic`] band. The [`selection`] chooses among the results.

mod elastic;
mod margin;
mod selection;
mod shaper;

pub use elastic::ElasticBand;
pub use selection::{Choice, Selection, Shape};
pub use shaper::Shaper;
