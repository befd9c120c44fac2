//! The parameters whose value is one of a few names.

use std::fmt;

use serde::Serialize;

use super::parameter::{Field, Range, Value};

/// The search that chooses a route's class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Algorithm {
    /// The best of several fast searches, H* among them.
    Auto,
    /// The paper's H*.
    HStar,
    /// H* with fortified rollout.
    RHStar,
    /// H* with fortified, pruned rollout.
    PRHStar,
    /// A* over places and winding numbers: optimal, but exponential in the number of obstacles.
    Exact,
}

impl Algorithm {
    /// Whether it is one of the paper's heuristics, whose answer stands even if a cheaper one is known.
    pub(crate) fn is_papers(self) -> bool {
        !matches!(self, Self::Auto | Self::Exact)
    }
}

/// How a reference or a chain of lanes is driven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FollowMode {
    /// By the cheapest route within `max_deviation` of it.
    Corridor,
    /// On the line itself, which is left only where it is blocked.
    Line,
    /// As `Line`, and up to both sides of every blockage.
    Cover,
    /// As `Line` if `max_deviation` is 1 or less, and otherwise as `Corridor`.
    Auto,
}

/// The goals that the standing reference is followed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GoalMatch {
    /// Those at its end.
    End,
    /// Those anywhere on the part of it that lies ahead, which on a lap is all of it.
    Anywhere,
}

/// Makes an enum a parameter's type. The names are in the order of its variants.
macro_rules! named {
    ($Type:ty: $($variant:ident $name:literal),+ $(; $advice:literal)?) => {
        impl Field for $Type {
            fn read(value: &Value, _: Range) -> Result<Self, String> {
                match value.to_string().to_lowercase().as_str() {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(format!("one of {}", [$($name),+].join(", ")) $(+ $advice)?),
                }
            }
            fn value(&self) -> Value {
                Value::Text(self.to_string())
            }
        }

        impl fmt::Display for $Type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str([$($name),+][*self as usize])
            }
        }
    };
}

named!(Algorithm: Auto "auto", HStar "hstar", RHStar "rhstar", PRHStar "prhstar", Exact "exact";
    " (for the paper's BLK, use exact)");
named!(FollowMode: Corridor "corridor", Line "line", Cover "cover", Auto "auto");
named!(GoalMatch: End "end", Anywhere "anywhere");
