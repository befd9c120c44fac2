//! What people see and click in RViz, alike for the node and the plugin. It serves those two and the
//! command, and is no stable interface.

mod canvas;
mod click;
pub mod palette;
pub mod strokes;
mod view;
mod words;

pub use crate::support::printable::printable;
pub use canvas::{Kind, Marker};
pub use click::Click;
pub use view::{View, missed};
