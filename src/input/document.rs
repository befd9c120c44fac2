//! YAML and JSON as a tree of bounded size, whose nodes can name their line.

use std::cell::Cell;
use std::fmt;
use std::path::Path;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use crate::settings::Value;
use crate::support::error::{Error, Result};
use crate::support::limits::YAML_BYTES;

/// The YAML scanner's time grows with the square of the nesting.
const DEEPEST: usize = 128;

pub struct Element {
    /// How much of the budget had been spent on reaching it.
    position: usize,
    pub content: Content,
}

pub enum Content {
    Null,
    Scalar(Value),
    List(Vec<Element>),
    Map(Vec<(String, Element)>),
}

impl Element {
    /// The value under `key`, in any letter case.
    pub fn get(&self, key: &str) -> Option<&Element> {
        self.entries()
            .iter()
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(key))
            .map(|(_, node)| node)
    }

    pub fn entries(&self) -> &[(String, Element)] {
        if let Content::Map(entries) = &self.content { entries } else { &[] }
    }

    pub fn items(&self) -> Option<&[Element]> {
        if let Content::List(items) = &self.content { Some(items) } else { None }
    }

    /// The items of a list, or the values of a mapping.
    pub fn children(&self) -> impl Iterator<Item = &Element> {
        self.items().unwrap_or_default().iter().chain(self.entries().iter().map(|(_, own)| own))
    }

    pub fn scalar(&self) -> Option<&Value> {
        if let Content::Scalar(value) = &self.content { Some(value) } else { None }
    }

    /// A finite number, also if it is written as text.
    pub fn number(&self) -> Option<f64> {
        match self.scalar()? {
            Value::Integer(number) => Some(*number as f64),
            Value::Number(number) => Some(*number).filter(|number| number.is_finite()),
            Value::Text(text) => super::text::number(text),
            Value::Bool(_) => None,
        }
    }

    /// For messages.
    pub fn describe(&self) -> String {
        match &self.content {
            Content::Null => "nothing".into(),
            Content::Scalar(value) => super::text::quoted(&value.to_string()),
            Content::List(items) => format!("a list of {}", items.len()),
            Content::Map(_) => "a mapping".into(),
        }
    }
}

pub struct Document<'a> {
    text: &'a str,
    path: &'a Path,
    is_json: bool,
    /// The file's non-empty documents.
    pub roots: Vec<Element>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, path: &'a Path) -> Result<Self> {
        let is_json = serde_json::from_str::<IgnoredAny>(text).is_ok();
        let mut document = Self { text, path, is_json, roots: Vec::new() };
        if !is_json {
            YAML_BYTES.check(text.len()).map_err(|error| Error::file(path, None, error))?;
            document.check_nesting()?;
        }
        // With no aliases, a tree is never much larger than its text.
        document.roots = document.read(2 * text.len() + 100_000)?;
        document.roots.retain(|root| !matches!(root.content, Content::Null));
        Ok(document)
    }

    /// The file's one document.
    pub fn root(&self) -> Result<&Element> {
        match &self.roots[..] {
            [] => Err(Error::file(self.path, None, "the file is empty")),
            [root] => Ok(root),
            [_, second, ..] => Err(self.error(second, "a second document begins; keep only one")),
        }
    }

    /// An error at `node`. Its line is found by reading again with a budget that runs out there.
    pub fn error(&self, node: &Element, cause: impl ToString) -> Error {
        let line = match self.read(node.position) {
            Err(Error::File { line, .. }) => line,
            _ => None,
        };
        Error::file(self.path, line, cause)
    }

    fn read(&self, budget: usize) -> Result<Vec<Element>> {
        let builder = Builder { spent: &Cell::new(0), budget };
        if self.is_json {
            let root = builder.deserialize(&mut serde_json::Deserializer::from_str(self.text));
            return Ok(vec![
                root.map_err(|error| Error::file(self.path, Some(error.line()), error))?,
            ]);
        }
        let roots =
            serde_yaml::Deserializer::from_str(self.text).map(|yaml| builder.deserialize(yaml));
        roots.collect::<std::result::Result<_, _>>().map_err(|error: serde_yaml::Error| {
            Error::file(self.path, error.location().map(|at| at.line()), error)
        })
    }

    fn check_nesting(&self) -> Result<()> {
        let mut depth = 0usize;
        for (index, line) in self.text.lines().enumerate() {
            for byte in line.bytes() {
                depth = (depth + usize::from(matches!(byte, b'[' | b'{')))
                    .saturating_sub(usize::from(matches!(byte, b']' | b'}')));
                if depth > DEEPEST {
                    return Err(Error::file(
                        self.path,
                        Some(index + 1),
                        "brackets are nested too deeply",
                    ));
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    spent: &'a Cell<usize>,
    budget: usize,
}

impl Builder<'_> {
    fn spend<E: de::Error>(self, amount: usize) -> std::result::Result<usize, E> {
        let position = self.spent.replace(self.spent.get() + amount);
        if position >= self.budget {
            return Err(E::custom("aliases expand the file to many times its size"));
        }
        Ok(position)
    }

    fn scalar<E: de::Error>(self, size: usize, value: Value) -> std::result::Result<Element, E> {
        Ok(Element { position: self.spend(size)?, content: Content::Scalar(value) })
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Element;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> std::result::Result<Element, D::Error> {
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Element;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number of ordinary size, text, a list or a mapping")
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Element, E> {
        Ok(Element { position: self.spend(1)?, content: Content::Null })
    }

    fn visit_none<E: de::Error>(self) -> std::result::Result<Element, E> {
        self.visit_unit()
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> std::result::Result<Element, E> {
        self.scalar(1, Value::Bool(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<Element, E> {
        self.scalar(1, Value::Integer(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<Element, E> {
        self.scalar(1, i64::try_from(value).map_or(Value::Number(value as f64), Value::Integer))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<Element, E> {
        self.scalar(1, Value::Number(value))
    }

    fn visit_str<E: de::Error>(self, value: &str) -> std::result::Result<Element, E> {
        self.scalar(1 + value.len() / 4, Value::Text(value.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> std::result::Result<Element, A::Error> {
        let (position, mut items) = (self.spend(1)?, Vec::new());
        while let Some(item) = input.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Element { position, content: Content::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> std::result::Result<Element, A::Error> {
        let (position, mut entries) = (self.spend(1)?, Vec::new());
        while let Some((key, value)) = input.next_entry_seed(self, self)? {
            entries.push((key.scalar().map(Value::to_string).unwrap_or_default(), value));
        }
        let mut keys: Vec<&String> = entries.iter().map(|(key, _)| key).collect();
        keys.sort_unstable();
        if let Some(twins) = keys.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(de::Error::custom(format!(
                "the key {} is given twice",
                super::text::quoted(twins[0])
            )));
        }
        Ok(Element { position, content: Content::Map(entries) })
    }

    /// A tagged value, of which only the value matters.
    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> std::result::Result<Element, A::Error> {
        input.variant::<IgnoredAny>()?.1.newtype_variant_seed(self)
    }
}
