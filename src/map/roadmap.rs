//! The graphs that searches run on.

use super::homology::winding::ClassKey;

pub type Node = u32;

/// A step from one node of a roadmap to another.
#[derive(Clone, Copy)]
pub struct Link {
    pub to: Node,
    pub length: f64,
    pub key: ClassKey,
}

/// A directed graph whose paths know their class.
pub trait Roadmap {
    fn for_each_link(&self, from: Node, visit: impl FnMut(Link));
}
