//! The parameters whose value is one of a few names.

use super::parameter::{Field, Range, Value};

/// The search that chooses a route's class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    ($Type:ty: $($variant:ident $name:literal),+) => {
        impl Field for $Type {
            fn read(value: &Value, _: Range) -> Result<Self, String> {
                match value.to_string().to_lowercase().as_str() {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(format!("one of {}", [$($name),+].join(", "))),
                }
            }
            fn value(&self) -> Value {
                Value::Text([$($name),+][*self as usize].into())
            }
        }
    };
}

named!(Algorithm: Auto "auto", HStar "hstar", RHStar "rhstar", PRHStar "prhstar", Exact "exact");
named!(FollowMode: Corridor "corridor", Line "line", Cover "cover", Auto "auto");
named!(GoalMatch: End "end", Anywhere "anywhere");
