//! Setting parameters: one by name, or those of a ROS 2 parameter file.

use std::path::Path;

use super::document::{Content, Document, Element};
use super::{Loaded, network, text};
use crate::settings::{Config, Value};
use crate::support::error::{Error, Result};

impl Config {
    /// Sets a parameter by name. A bad value is refused with its reason and the old one stays;
    /// an unknown name is refused with the nearest right one. `route_network` is read each time.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<()> {
        self.change(|config| config.assign(name, value))
    }

    /// Makes all the changes that `change` makes, or none. `route_network` is read after the last of them, so it
    /// does not matter whether it or its `datum` is [set](Self::set) first.
    pub fn change<T>(&mut self, change: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut new = Self { is_changing: true, ..self.clone() };
        let outcome = change(&mut new)?;
        new.is_changing = self.is_changing;
        let network = &new.planner.route_network;
        let has_moved = !network.path.is_empty() && new.node.places_differently(&self.node);
        if !new.is_changing && (network.is_unread || has_moved) {
            new.planner.route_network = network::read(&network.path, &new.node)?;
        }
        *self = new;
        Ok(outcome)
    }
}

/// Returns `config` with the parameters of a file applied, in the file's order.
///
/// `node` is the node's full name, such as `/robot/hstar`, to match against the file's keys and
/// their `*` and `**` wildcards. With `None`, it is the file's one node named `hstar`, in whatever
/// namespace. A plain mapping of names to values is read too. Unknown names give warnings.
pub fn read_params(
    path: impl AsRef<Path>,
    node: Option<&str>,
    mut config: Config,
) -> Result<Loaded<Config>> {
    let path = &text::expand_home(path.as_ref());
    let text = text::read(path)?;
    let mut warnings = config
        .change(|config| apply(&text, path, node, config))
        .map_err(|error| text::blame_spaces(error, &text, path))?;
    // As indentation, one puts its parameter where no node looks.
    warnings.extend(text::no_break_space(&text));
    let warnings = warnings.iter().map(|own| Error::file(path, None, own).to_string()).collect();
    Ok(Loaded { value: config, warnings, files: vec![path.to_owned()] })
}

/// Gives the warnings.
fn apply(text: &str, path: &Path, node: Option<&str>, config: &mut Config) -> Result<Vec<String>> {
    let document = Document::parse(text, path)?;
    let mut sections = sections(document.root()?);
    let name = match node {
        Some(name) => segments(name).collect(),
        None => only_hstar(&sections)
            .ok_or_else(|| Error::file(path, None, "it has several nodes named hstar; keep one"))?,
    };
    sections.retain(|(pattern, _)| matches(pattern, &name));

    let mut warnings = Vec::new();
    if sections.is_empty() {
        warnings.push(format!("none of its keys matches the node /{}", name.join("/")));
    }
    let known = config.parameters();
    for (_, section) in sections {
        if !matches!(section.content, Content::Map(_) | Content::Null) {
            return Err(document.error(
                section,
                format!("expected names with values, but found {}", section.describe()),
            ));
        }
        for (name, node) in section.entries() {
            let is_known = known.iter().any(|parameter| parameter.name == &**name);
            let value =
                node.scalar().cloned().or_else(|| numbers(node).filter(|_| &**name == "datum"));
            if is_known && value.is_none() {
                return Err(document
                    .error(node, format!("{name} must be one value, not {}", node.describe())));
            }
            match config.set(name, &value.unwrap_or(known[0].value.clone())) {
                Err(error) if is_known => return Err(document.error(node, error)),
                Err(error) => warnings.push(error.to_string()),
                Ok(()) => {}
            }
        }
    }
    Ok(warnings)
}

/// A list of numbers, as the text that spells it.
fn numbers(node: &Element) -> Option<Value> {
    let numbers: Option<Vec<f64>> = node.items()?.iter().map(Element::number).collect();
    Some(Value::Text(format!("{:?}", numbers?)))
}

/// The names of hstar's parameters that a file sets for the node of this full name.
pub fn params_named(path: impl AsRef<Path>, node: &str) -> Result<Vec<String>> {
    let path = &text::expand_home(path.as_ref());
    let text = text::read(path)?;
    let document = Document::parse(&text, path)?;
    let (node, known) = (segments(node).collect::<Vec<_>>(), Config::default().parameters());
    let own = sections(document.root()?).into_iter().filter(|(pattern, _)| matches(pattern, &node));
    let names = own.flat_map(|(_, section)| section.entries()).map(|(name, _)| name.to_string());
    Ok(names.filter(|name| known.iter().any(|parameter| parameter.name == name)).collect())
}

/// A node name or pattern, and the parameters under it.
type Section<'a> = (Vec<&'a str>, &'a Element);

fn segments(name: &str) -> impl Iterator<Item = &str> {
    name.split('/').filter(|segment| !segment.is_empty())
}

/// A file with no `ros__parameters` is one section, for every node.
fn sections(root: &Element) -> Vec<Section<'_>> {
    let mut sections = Vec::new();
    find_sections(root, &[], &mut sections);
    if sections.is_empty() { vec![(vec!["**"], root)] } else { sections }
}

fn find_sections<'a>(node: &'a Element, prefix: &[&'a str], sections: &mut Vec<Section<'a>>) {
    for (key, child) in node.entries() {
        if &**key == "ros__parameters" {
            sections.push((if prefix.is_empty() { vec!["**"] } else { prefix.to_vec() }, child));
        } else {
            find_sections(
                child,
                &prefix.iter().copied().chain(segments(key)).collect::<Vec<_>>(),
                sections,
            );
        }
    }
}

fn only_hstar<'a>(sections: &[Section<'a>]) -> Option<Vec<&'a str>> {
    let named = sections.iter().map(|(name, _)| name).filter(|name| name.last() == Some(&"hstar"));
    let mut names: Vec<_> = named.filter(|name| !name.contains(&"**")).collect();
    names.sort_by_key(|name| name.contains(&"*"));
    let first = names.first().map_or(vec!["hstar"], |name| name.to_vec());
    names.iter().all(|name| matches(name, &first)).then_some(first)
}

/// `*` stands for one segment and `**` for any number. A bare node name matches in every
/// namespace, since a file is usually written before its node is given one.
fn matches(pattern: &[&str], name: &[&str]) -> bool {
    // Whether the pattern so far matches each prefix of the name.
    let mut reached = vec![pattern.len() == 1; name.len() + 1];
    reached[0] = true;
    for &wanted in pattern {
        if wanted == "**" {
            (1..reached.len()).for_each(|end| reached[end] |= reached[end - 1]);
        } else {
            (1..reached.len()).rev().for_each(|end| {
                reached[end] = reached[end - 1] && ["*", name[end - 1]].contains(&wanted)
            });
            reached[0] = false;
        }
    }
    reached[name.len()]
}
