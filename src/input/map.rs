//! map_server files, read by the rules of Nav2 Jazzy.

use std::path::{Path, PathBuf};

use super::document::{Document, Element};
use super::picture::Picture;
use super::{Loaded, text};
use crate::map::grid::Grid;
use crate::support::error::{Error, Result};

/// The grey that map savers write for unknown cells.
const UNKNOWN_GREY: u8 = 205;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

/// How grey levels become occupancy.
struct Shading {
    mode: Mode,
    negate: bool,
    free: f32,
    occupied: f32,
}

impl Shading {
    /// In `f32` like Nav2, so that a level on a threshold falls the same way.
    fn occupancy(&self, grey: u8) -> i8 {
        let level = f32::from(grey) / 255.0;
        let level = if self.negate { level } else { 1.0 - level };
        match self.mode {
            Mode::Raw if grey <= 100 => grey as i8,
            Mode::Raw => -1,
            _ if level <= self.free => 0,
            _ if level >= self.occupied => 100,
            Mode::Scale => {
                (100.0 * (level - self.free) / (self.occupied - self.free)).round() as i8
            }
            Mode::Trinary => -1,
        }
    }
}

/// Reads a map_server YAML file and the image that it names.
pub fn read_map(path: impl AsRef<Path>) -> Result<Loaded<Grid>> {
    let path = &text::expand_home(path.as_ref());
    if image::ImageFormat::from_path(path).is_ok() {
        return Err(Error::file(
            path,
            None,
            "this is an image; give the map's YAML file, which names it",
        ));
    }
    let text = text::read(path)?;
    parse(&text, path).map_err(|error| text::blame_spaces(error, &text, path))
}

fn parse(text: &str, path: &Path) -> Result<Loaded<Grid>> {
    let document = Document::parse(text, path)?;
    let mut file = MapFile { document: &document, path, warnings: Vec::new() };
    let resolution = file.number("resolution", "a positive number", |metres| metres > 0.0)?;
    let (origin, shading) = (file.origin()?, file.shading()?);
    let image = file.image()?;
    let picture = Picture::read(&image)?;

    let table: [i8; 256] = std::array::from_fn(|grey| shading.occupancy(grey as u8));
    let mut cells = Vec::with_capacity(picture.width * picture.height);
    let mut has_unknown_grey = false;
    picture.pixels().for_each(|(grey, is_opaque)| {
        has_unknown_grey |= is_opaque && grey == UNKNOWN_GREY;
        cells.push(if is_opaque || shading.mode == Mode::Raw {
            table[usize::from(grey)]
        } else {
            -1
        });
    });
    // The other modes have no grey that means unknown.
    if has_unknown_grey && shading.mode == Mode::Trinary && table[usize::from(UNKNOWN_GREY)] == 0 {
        file.warn(format!("free_thresh {} makes grey 205, which usually means unknown, free space; 0.196 would not", shading.free));
    }
    let grid = Grid::new(picture.width, picture.height, resolution, origin, cells);
    Ok(Loaded {
        value: grid.map_err(|error| Error::file(path, None, error))?,
        warnings: file.warnings,
        files: vec![path.to_owned(), image],
    })
}

struct MapFile<'a> {
    document: &'a Document<'a>,
    path: &'a Path,
    warnings: Vec<String>,
}

impl<'a> MapFile<'a> {
    fn warn(&mut self, warning: String) {
        self.warnings.push(Error::file(self.path, None, warning).to_string());
    }

    /// Reads the value under `key`, which `read` refuses unless it is what is `expected`.
    fn field<T>(
        &self,
        key: &str,
        expected: &str,
        read: impl FnOnce(&'a Element) -> Option<T>,
    ) -> Result<T> {
        let missing = || {
            Error::file(
                self.path,
                None,
                format!("the key '{key}' is missing; it must be {expected}"),
            )
        };
        let node = self.document.root()?.get(key).ok_or_else(missing)?;
        read(node).ok_or_else(|| {
            self.document.error(node, format!("{key} must be {expected}, not {}", node.describe()))
        })
    }

    fn number(&self, key: &str, expected: &str, is_valid: fn(f64) -> bool) -> Result<f64> {
        self.field(key, expected, |node| node.number().filter(|&number| is_valid(number)))
    }

    fn origin(&mut self) -> Result<[f64; 3]> {
        let (x, y, yaw) = self.field("origin", "three numbers [x, y, yaw]", |node| {
            let [x, y, yaw] = node.items()? else { return None };
            let is_nan = word(yaw)?.trim_start_matches(['-', '+', '.']).starts_with("nan");
            Some((x.number()?, y.number()?, if is_nan { None } else { Some(yaw.number()?) }))
        })?;
        if yaw.is_none() {
            self.warn("the origin's yaw is nan, and is taken as 0".into());
        }
        Ok([x, y, yaw.unwrap_or(0.0)])
    }

    fn shading(&self) -> Result<Shading> {
        let mode = match self.document.root()?.get("mode") {
            None => Mode::Trinary,
            Some(_) => {
                self.field("mode", "trinary, scale or raw", |node| match word(node)?.as_str() {
                    "trinary" => Some(Mode::Trinary),
                    "scale" => Some(Mode::Scale),
                    "raw" => Some(Mode::Raw),
                    _ => None,
                })?
            }
        };
        let negate =
            self.field("negate", "0, 1, true or false", |node| match word(node)?.as_str() {
                "true" | "yes" | "on" | "y" => Some(true),
                "false" | "no" | "off" | "n" => Some(false),
                _ => {
                    node.number().filter(|number| number.fract() == 0.0).map(|number| number != 0.0)
                }
            })?;
        let threshold =
            |key| self.number(key, "a number from 0 to 1", |share| (0.0..=1.0).contains(&share));
        let (free, occupied) =
            (threshold("free_thresh")? as f32, threshold("occupied_thresh")? as f32);
        if free > occupied && mode != Mode::Raw {
            return Err(Error::file(
                self.path,
                None,
                format!("free_thresh {free} is above occupied_thresh {occupied}"),
            ));
        }
        Ok(Shading { mode, negate, free, occupied })
    }

    fn image(&mut self) -> Result<PathBuf> {
        let name = self.field("image", "a file name", |node| {
            Some(node.scalar()?.to_string()).filter(|name| !name.is_empty())
        })?;
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let named = folder.join(text::expand_home(Path::new(&name)));
        let beside = folder.join(name.rsplit(['/', '\\']).next().unwrap_or(&name));
        if named.is_file() {
            Ok(named)
        } else if beside.is_file() {
            self.warn(format!("the image {name} does not exist; using {}", beside.display()));
            Ok(beside)
        } else {
            Err(Error::file(
                self.path,
                None,
                format!("its image {} is not a file that exists", named.display()),
            ))
        }
    }
}

fn word(node: &Element) -> Option<String> {
    Some(node.scalar()?.to_string().trim().to_lowercase())
}
