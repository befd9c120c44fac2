//! GPX 1.0 and 1.1: the tracks and routes, or else the waypoints. It is streamed, since most of it is other things.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::axes::Axes;
use super::drawings::Drawing;
use super::graphs::GraphFormat;
use super::reading::Reading;
use super::text::{number, quoted};
use super::yaws::FilePose;
use crate::support::error::Result;
use crate::support::limits::{LANE_POINTS, LANES, NESTING};

type Outcome<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Default)]
struct Gpx {
    /// The elements that are open.
    path: Vec<String>,
    drawings: Vec<Drawing>,
    waypoints: Vec<FilePose>,
    points: usize,
}

pub fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<') && ["<?", "</", "/>"].iter().any(|mark| text.contains(mark))
}

pub fn parse(text: &str, reading: &mut Reading) -> Result<Vec<Drawing>> {
    let (mut reader, mut gpx) = (Reader::from_str(text), Gpx::default());
    reader.config_mut().expand_empty_elements = true;
    // People type a bare & into a name.
    reader.config_mut().allow_dangling_amp = true;
    gpx.read(&mut reader).map_err(|cause| {
        let before = text.bytes().take(reader.buffer_position() as usize);
        reading.error(1 + before.filter(|byte| *byte == b'\n').count(), cause)
    })?;
    reading.axes = Axes::LatitudeFirst;
    gpx.drawings.iter_mut().for_each(|own| own.parts.retain(|part| !part.is_empty()));
    gpx.drawings.retain(|own| !own.parts.is_empty());
    if gpx.drawings.is_empty() {
        gpx.drawings.push(Drawing { name: "0".into(), parts: vec![gpx.waypoints] });
    }
    Ok(gpx.drawings)
}

impl Gpx {
    fn read(&mut self, reader: &mut Reader<&[u8]>) -> Outcome<()> {
        loop {
            match reader.read_event()? {
                Event::Start(element) => self.open(&element, reader)?,
                Event::End(_) => drop(self.path.pop()),
                Event::Eof if self.path.is_empty() => return Ok(()),
                Event::Eof => return Err("the file is cut short".into()),
                _ => {}
            }
        }
    }

    fn open(&mut self, element: &BytesStart, reader: &mut Reader<&[u8]>) -> Outcome<()> {
        let name = element.local_name().as_ref().to_owned();
        let parent = self.path.last().map(String::as_str);
        match (parent, name.as_str(), self.drawings.last_mut()) {
            (None, "gpx", _) => {}
            (None, other, _) => {
                let refusal = GraphFormat::of_xml(other).map(GraphFormat::refusal);
                return Err(refusal
                    .unwrap_or("this is XML, but not GPX; export it as GPX or GeoJSON")
                    .into());
            }
            (Some("gpx"), "trk" | "rte", _) => {
                let name = self.drawings.len().to_string();
                self.drawings.push(Drawing { name, parts: vec![Vec::new()] });
                LANES.check(self.drawings.len())?;
            }
            (Some("trk" | "rte"), "name", Some(drawing)) => {
                let own = text_of(&reader.read_text(element.name())?.into_inner());
                if !own.is_empty() {
                    drawing.name = own;
                }
                return Ok(());
            }
            (Some("trk"), "trkseg", Some(drawing)) => drawing.parts.push(Vec::new()),
            (Some("gpx"), "wpt", _) => self.waypoints.push(fix(element)?),
            (_, "trkpt" | "rtept", Some(Drawing { parts, .. })) => {
                let last = parts.len() - 1;
                parts[last].push(fix(element)?);
            }
            (_, "trkpt" | "rtept", None) => return Err("this point is in no track or route".into()),
            _ => {}
        }
        self.points += usize::from(["wpt", "trkpt", "rtept", "trkseg"].contains(&name.as_str()));
        LANE_POINTS.check(self.points)?;
        self.path.push(name);
        Ok(NESTING.check(self.path.len())?)
    }
}

fn fix(element: &BytesStart) -> Outcome<FilePose> {
    let degrees = |name| -> Outcome<f64> {
        let text =
            element.try_get_attribute(name)?.ok_or_else(|| format!("{name} is missing"))?.value;
        Ok(number(&text)
            .ok_or_else(|| format!("{name} is {}, not a finite number", quoted(&text)))?)
    };
    Ok(([degrees("lat")?, degrees("lon")?], None))
}

fn text_of(markup: &str) -> String {
    let markup = markup.trim();
    match markup.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
        Some(text) => text.trim().into(),
        None => quick_xml::escape::unescape(markup).unwrap_or(markup.into()).into(),
    }
}
