//! What ROS's own parser refuses in a parameter file that we could read.

use std::path::Path;

use super::document::{Content, Document, Element};
use super::text;
use crate::support::error::{Error, Result};

const KEY: &str = "ros__parameters";

/// A key, its value, and the cure.
type Fault<'a> = (&'a str, &'a Element, String);

/// For a file that ROS has refused: its first such fault, with the line and the cure.
pub fn check_params_for_ros(path: impl AsRef<Path>) -> Result<()> {
    let (path, text) = (path.as_ref(), text::read(path.as_ref())?);
    let document = Document::parse(&text, path)?;
    let Some((key, value, cure)) = fault_in_nodes(document.root()?, "") else { return Ok(()) };
    let mut error = document.error(value, cure);
    // A value may begin on a later line than its key.
    if let Error::File { line: Some(line), .. } = &mut error {
        let before = (1..=*line).zip(text.lines());
        *line = before.filter(|(_, own)| own.contains(key)).last().map_or(*line, |own| own.0);
    }
    Err(error)
}

/// `name` is the key that `element` stands under.
fn fault_in_nodes<'a>(element: &'a Element, name: &'a str) -> Option<Fault<'a>> {
    if !matches!(element.content, Content::Map(_)) {
        let cure = format!(
            "'{name}' is not under a node's {KEY}; begin the file with the lines '/**/hstar:' and '  {KEY}:', and indent the parameters below them"
        );
        return Some((name, element, cure));
    }
    element.entries().iter().find_map(|(key, child)| match &**key {
        KEY if name.is_empty() => Some((
            &**key,
            child,
            format!("{KEY} needs a node's name above it, such as '/**/hstar:'"),
        )),
        KEY => fault_in_values(child, key),
        _ if strsim::levenshtein(&key.to_lowercase(), KEY) <= 4 => Some((
            &**key,
            child,
            format!("the key '{key}' must be spelled {KEY}, with two underscores"),
        )),
        _ => fault_in_nodes(child, key),
    })
}

fn fault_in_values<'a>(element: &'a Element, name: &'a str) -> Option<Fault<'a>> {
    let kind = |item: &Element| item.scalar().map(std::mem::discriminant);
    let cure = match &element.content {
        Content::Map(entries) => {
            return entries.iter().find_map(|(key, own)| fault_in_values(own, key));
        }
        Content::Null if name == KEY => {
            format!("{KEY} has nothing under it; indent the parameters further")
        }
        Content::Null => {
            format!("{name} has no value; write {name}: \"\" for none, or remove the line")
        }
        Content::List(items) if items.iter().any(|own| own.scalar().is_none()) => {
            format!("ROS takes no list within a list; put the value of {name} in quotes")
        }
        Content::List(items) if items.windows(2).any(|pair| kind(&pair[0]) != kind(&pair[1])) => {
            format!("ROS takes no list of mixed types; give each number of {name} a decimal point")
        }
        _ => return None,
    };
    Some((name, element, cure))
}
