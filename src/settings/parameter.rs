//! What a parameter is: a name, a description, a range and a typed field.

use std::fmt;
use std::ops::RangeInclusive;

/// A parameter's value, as a file, a flag or ROS gives it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any number, infinity included.
    Number(f64),
    /// Text. It is also accepted where it spells a number or a boolean.
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Number(value) => write!(f, "{value:?}"),
            Self::Text(value) => write!(f, "{value}"),
        }
    }
}

/// A parameter's description and current value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in YAML and ROS.
    pub name: &'static str,
    /// What it means.
    pub description: String,
    /// The numbers that it accepts, if it is a number.
    pub range: Option<RangeInclusive<f64>>,
    /// Its value.
    pub value: Value,
}

pub type Range = Option<RangeInclusive<f64>>;

/// A type that a parameter can have.
pub trait Field: Sized {
    /// On failure, says what was expected.
    fn read(value: &Value, range: Range) -> Result<Self, String>;
    fn value(&self) -> Value;
    /// What its value alone cannot show.
    fn check(&self) -> crate::Result<()> {
        Ok(())
    }
}

fn number(value: &Value, range: Range, whole: bool) -> Result<f64, String> {
    let range = range.unwrap_or(0.0..=f64::INFINITY);
    let number = match value {
        Value::Bool(_) => None,
        Value::Integer(number) => Some(*number as f64),
        Value::Number(number) => Some(*number),
        Value::Text(text) => text.trim().to_lowercase().replace(".inf", "inf").parse().ok(),
    };
    number.filter(|n| range.contains(n) && (!whole || n.fract() == 0.0)).ok_or_else(|| {
        let kind = if whole { "a whole number" } else { "a number" };
        format!("{kind} from {} to {}", range.start(), range.end())
    })
}

impl Field for f64 {
    fn read(value: &Value, range: Range) -> Result<Self, String> {
        number(value, range, false)
    }
    fn value(&self) -> Value {
        Value::Number(*self)
    }
}

impl Field for u32 {
    fn read(value: &Value, range: Range) -> Result<Self, String> {
        number(value, range, true).map(|number| number as u32)
    }
    fn value(&self) -> Value {
        Value::Integer(i64::from(*self))
    }
}

impl Field for bool {
    fn read(value: &Value, _: Range) -> Result<Self, String> {
        match value.to_string().to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err("true or false".into()),
        }
    }
    fn value(&self) -> Value {
        Value::Bool(*self)
    }
}

impl Field for String {
    fn read(value: &Value, _: Range) -> Result<Self, String> {
        match value {
            Value::Text(text) => Ok(text.clone()),
            _ => Err("text".into()),
        }
    }
    fn value(&self) -> Value {
        Value::Text(self.clone())
    }
}

/// Defines a struct of parameters, with its defaults, descriptions and checked setter, from one
/// list of `name: Type = default, range;`.
macro_rules! parameters {
    ($(#[$meta:meta])* $Name:ident {
        $($(#[doc = $doc:literal])+ $name:ident: $Type:ty = $default:expr $(, $range:expr)?;)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $Name {
            $($(#[doc = $doc])+ pub $name: $Type,)+
        }

        impl Default for $Name {
            fn default() -> Self {
                Self { $($name: $default,)+ }
            }
        }

        impl $Name {
            /// Every parameter, with its current value.
            pub fn parameters(&self) -> Vec<Parameter> {
                vec![$(Parameter {
                    name: stringify!($name),
                    description: concat!($($doc),+).trim().to_owned(),
                    range: None $(.or(Some($range)))?,
                    value: self.$name.value(),
                },)+]
            }

            /// Checks that every field is within its range.
            pub fn validate(&self) -> Result<()> {
                let mut scratch = Self::default();
                $(scratch.set(stringify!($name), &self.$name.value()).transpose()?;)+
                $(Field::check(&self.$name)?;)+
                Ok(())
            }

            /// Sets one parameter, or returns `None` if there is none of that name.
            pub(super) fn set(&mut self, name: &str, value: &Value) -> Option<Result<()>> {
                let outcome = match name {
                    $(stringify!($name) => Field::read(value, None $(.or(Some($range)))?)
                        .map(|value| self.$name = value),)+
                    _ => return None,
                };
                Some(outcome.map_err(|expected| {
                    Error::InvalidParameter(format!("{name} must be {expected}, not '{value}'"))
                }))
            }
        }
    };
}
pub(super) use parameters;
