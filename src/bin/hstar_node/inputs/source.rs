//! Where a reference came from, which decides what its poses say.

use hstar::ReferenceKind;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A message.
    Poses,
    /// Clicks or a taught route, and then a goal, whose yaw is to be arrived with.
    Sketch(Teaching),
    /// A file, a recording or clicks alone, which ask for no yaw at the goal.
    Points(Teaching),
    /// A goal alone, after the robot's place when it came. It asks for no way in particular.
    Goal,
}

/// What is known of how a route was taught.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Teaching {
    pub kind: Option<ReferenceKind>,
    /// Whether the orientations of its poses were given.
    pub has_yaws: bool,
}

impl Teaching {
    pub const CLICKED: Self = Self { kind: Some(ReferenceKind::Clicks), has_yaws: false };
    pub const RECORDED: Self = Self { kind: Some(ReferenceKind::Recording), has_yaws: true };
}

impl Source {
    pub fn teaching(self) -> Teaching {
        match self {
            Self::Poses => Teaching { kind: None, has_yaws: true },
            Self::Sketch(teaching) | Self::Points(teaching) => teaching,
            Self::Goal => Teaching::default(),
        }
    }
}
