//! YAML, and JSON as a part of it, as a tree of bounded size whose nodes know their line.

use std::path::Path;
use std::rc::Rc;

use granit_parser::{Event, Parser, ScalarStyle, StrInput, Tag};
use rustc_hash::{FxHashMap, FxHashSet};

use super::text::quoted;
use crate::settings::Value;
use crate::support::error::{Error, Result};
use crate::support::limits::{ITEMS, NESTING, VALUES};

pub struct Element {
    line: usize,
    pub content: Content,
}

pub enum Content {
    Null,
    Scalar(Value),
    List(Box<[Element]>),
    Map(Box<[Entry]>),
}

/// Equal keys share their text.
pub type Entry = (Rc<str>, Element);

impl Element {
    /// The value under `key`: the last that is spelled so, or else the first in any letter case.
    pub fn get(&self, key: &str) -> Option<&Element> {
        let entries = || self.entries().iter();
        let loosely = || entries().find(|(name, _)| name.trim().eq_ignore_ascii_case(key));
        entries().rfind(|(name, _)| &**name == key).or_else(loosely).map(|(_, node)| node)
    }

    pub fn entries(&self) -> &[Entry] {
        if let Content::Map(entries) = &self.content { entries } else { &[] }
    }

    pub fn keys(&self) -> Vec<&str> {
        self.entries().iter().map(|(key, _)| &**key).collect()
    }

    pub fn is_null(&self) -> bool {
        matches!(self.content, Content::Null)
    }

    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = self.scalar()? { Some(text) } else { None }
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
            Content::Scalar(value) => quoted(&value.to_string()),
            Content::List(items) => format!("a list of {}", items.len()),
            Content::Map(_) => "a mapping".into(),
        }
    }
}

pub struct Document<'a> {
    path: &'a Path,
    /// The file's non-empty documents.
    pub roots: Vec<Element>,
    /// About the first key that a mapping has twice.
    twins: Option<Error>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &str, path: &'a Path) -> Result<Self> {
        Self::with_twins(text, path)?.without_twins()
    }

    /// As [`parse`](Self::parse), but a key may be given twice, as Nav2 allows in a graph.
    pub fn with_twins(text: &str, path: &'a Path) -> Result<Self> {
        // Each of these begins a value, so too many are refused before any is built.
        let values = text.bytes().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count();
        VALUES.check(values).map_err(|error| Error::file(path, None, error))?;
        Self::build(text, path).or_else(|error| Self::build(&mended(text).ok_or(error)?, path))
    }

    fn build(text: &str, path: &'a Path) -> Result<Self> {
        let mut builder = Builder {
            events: Parser::new_from_str(text),
            path,
            line: 1,
            spent: 0,
            // With no aliases, a tree has fewer nodes than its text has bytes.
            budget: 2 * text.len() + 100_000,
            keys: FxHashSet::default(),
            anchors: FxHashMap::default(),
            twins: None,
        };
        let mut roots = Vec::new();
        while let Some(root) = builder.element(0)? {
            roots.extend(Some(root).filter(|root| !root.is_null()));
        }
        Ok(Self { path, roots, twins: builder.twins })
    }

    pub fn without_twins(mut self) -> Result<Self> {
        self.twins.take().map_or(Ok(self), Err)
    }

    /// The file's one document.
    pub fn root(&self) -> Result<&Element> {
        match &self.roots[..] {
            [] => Err(Error::file(self.path, None, "the file is empty")),
            [root] => Ok(root),
            [_, second, ..] => Err(self.error(second, "a second document begins; keep only one")),
        }
    }

    pub fn error(&self, node: &Element, cause: impl ToString) -> Error {
        Error::file(self.path, Some(node.line), cause)
    }
}

struct Builder<'a> {
    events: Parser<'a, StrInput<'a>>,
    path: &'a Path,
    /// Of the latest event.
    line: usize,
    /// In nodes. A long text counts as the nodes that it is as large as.
    spent: usize,
    budget: usize,
    keys: FxHashSet<Rc<str>>,
    anchors: FxHashMap<usize, Rc<Element>>,
    twins: Option<Error>,
}

impl<'a> Builder<'a> {
    /// The next one, or none at the end of a list, a mapping or the file.
    fn element(&mut self, depth: usize) -> Result<Option<Element>> {
        let Some(event) = self.event()? else { return Ok(None) };
        let (line, anchor) = (self.line, event.anchor_id());
        self.spend(event.scalar().map_or("", |(text, _)| text), depth)?;
        let content = match event {
            Event::Scalar { value, style, tag, .. } => scalar(&value, style, tag.as_deref()),
            Event::SequenceStart { .. } => self.list(depth + 1)?,
            Event::MappingStart { .. } => self.mapping(depth + 1)?,
            _ => {
                let anchored = event.alias_id().and_then(|id| self.anchors.get(&id)).cloned();
                let anchored =
                    anchored.ok_or_else(|| self.error("an alias is inside its anchor"))?;
                self.copy(&anchored, depth)?.content
            }
        };
        let element = Element { line, content };
        if let Some(id) = anchor {
            let copy = self.copy(&element, depth)?;
            self.anchors.insert(id, copy.into());
        }
        Ok(Some(element))
    }

    fn list(&mut self, depth: usize) -> Result<Content> {
        let mut items = Vec::new();
        while let Some(item) = self.element(depth)? {
            items.push(item);
            ITEMS.check(items.len()).map_err(|error| self.error(error))?;
        }
        Ok(Content::List(fitted(items)))
    }

    fn mapping(&mut self, depth: usize) -> Result<Content> {
        let mut entries: Vec<Entry> = Vec::new();
        while let Some(key) = self.element(depth)? {
            let key = key.scalar().map(Value::to_string).unwrap_or_default();
            let shared = self.keys.get(&*key).cloned().unwrap_or_else(|| key.into());
            // A key that is shared takes no room of its own.
            self.spent -= usize::from(!self.keys.insert(shared.clone()));
            entries.extend(self.element(depth)?.map(|value| (shared, value)));
            ITEMS.check(entries.len()).map_err(|error| self.error(error))?;
        }
        let mut sorted: Vec<&Entry> = entries.iter().collect();
        sorted.sort_by_key(|(key, _)| key);
        if let Some([_, (key, value)]) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let cause = format!("the key {} is given twice", quoted(key));
            self.twins.get_or_insert(Error::file(self.path, Some(value.line), cause));
        }
        Ok(Content::Map(fitted(entries)))
    }

    fn copy(&mut self, element: &Element, depth: usize) -> Result<Element> {
        self.spend(element.text().unwrap_or(""), depth)?;
        let mut copy = |child| self.copy(child, depth + 1);
        let content = match &element.content {
            Content::Null => Content::Null,
            Content::Scalar(value) => Content::Scalar(value.clone()),
            Content::List(items) => Content::List(items.iter().map(copy).collect::<Result<_>>()?),
            Content::Map(entries) => {
                let entries = entries.iter().map(|(key, own)| Ok((key.clone(), copy(own)?)));
                Content::Map(entries.collect::<Result<_>>()?)
            }
        };
        Ok(Element { line: element.line, content })
    }

    /// Pays for a node with this `text`.
    fn spend(&mut self, text: &str, depth: usize) -> Result<()> {
        self.spent += 1 + text.len() / size_of::<Element>();
        if self.spent > self.budget {
            return Err(self.error("aliases expand the file to many times its size"));
        }
        NESTING.check(depth).and(VALUES.check(self.spent)).map_err(|error| self.error(error))
    }

    fn error(&self, cause: impl ToString) -> Error {
        Error::file(self.path, Some(self.line), cause)
    }

    /// The next that begins a node, unless a list, a mapping or the file ends first.
    fn event(&mut self) -> Result<Option<Event<'a>>> {
        for event in &mut self.events {
            let (event, span) = event.map_err(|error| {
                Error::file(self.path, Some(error.marker().line()), error.info())
            })?;
            self.line = span.start.line();
            match event {
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => break,
                _ if event.is_node() => return Ok(Some(event)),
                _ => {}
            }
        }
        Ok(None)
    }
}

/// `text` without what YAML forbids but other readers take, if it has any: a comment with no space before it,
/// and the unprintable characters that JSON allows.
fn mended(text: &str) -> Option<String> {
    let mut mended = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter == '#' && mended.ends_with(['[', ']', '{', '}', ',', '"', '\'']) {
            mended.push(' ');
        }
        let is_unprintable =
            matches!(letter, '\u{7f}'..='\u{9f}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}');
        mended.push(if is_unprintable { '?' } else { letter });
    }
    (mended != text).then_some(mended)
}

/// A short list is moved, since to shrink it in place would leave a gap that is too small to use again.
fn fitted<T>(mut items: Vec<T>) -> Box<[T]> {
    if items.len() < 64 { items.drain(..).collect() } else { items.into() }
}

/// By YAML's core schema. Of a value with any other tag, only the value matters.
fn scalar(text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Content {
    let is_text = match tag.and_then(Tag::core_suffix) {
        Some(kind) => kind == "str",
        None => !matches!(style, ScalarStyle::Plain { .. }),
    };
    let number = |number: serde_yaml::Number| {
        number.as_i64().map(Value::Integer).or(number.as_f64().map(Value::Number))
    };
    Content::Scalar(match text {
        _ if is_text => Value::Text(text.into()),
        "" | "~" | "null" | "Null" | "NULL" => return Content::Null,
        "true" | "True" | "TRUE" => Value::Bool(true),
        "false" | "False" | "FALSE" => Value::Bool(false),
        _ => text.parse().ok().and_then(number).unwrap_or_else(|| Value::Text(text.into())),
    })
}
