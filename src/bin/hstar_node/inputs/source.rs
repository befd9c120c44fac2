//! Where a reference came from, which decides what its poses say.

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A message.
    Poses,
    /// Clicks or a taught route, and then a goal. Only that has an orientation.
    Sketch,
    /// A file, a recording or clicks alone, which give no orientation for the goal.
    Points,
    /// A goal alone, after the robot's place when it came. It asks for no way in particular.
    Goal,
}
