//! References from bags.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use hstar::input::{Loaded, parse_reference, read_reference, read_reference_with};
use hstar::{NodeSettings, Point, Result};
use mcap::records::MessageHeader;
use mcap::{Compression, WriteOptions};

use crate::{Folder, assert_says};

const DRIVE: [Point; 3] = [[1.5, -2.25], [3.0, 4.5], [6.0, 4.0]];
const POSE: &str = "geometry_msgs/msg/PoseStamped";
const ODOMETRY: &str = "nav_msgs/msg/Odometry";
const PATH: &str = "nav_msgs/msg/Path";

/// Little-endian CDR, in which each number is aligned to its size after the first four bytes.
struct Cdr(Vec<u8>);

impl Cdr {
    fn new(frame: &str) -> Self {
        Self(vec![0, 1, 0, 0]).header(frame)
    }

    fn put(mut self, bytes: &[u8]) -> Self {
        self.0.resize(4 + (self.0.len() - 4).next_multiple_of(bytes.len()), 0);
        self.0.extend(bytes);
        self
    }

    fn count(self, count: usize) -> Self {
        self.put(&(count as u32).to_le_bytes())
    }

    fn text(self, text: &str) -> Self {
        text.bytes().chain([0]).fold(self.count(text.len() + 1), |cdr, byte| cdr.put(&[byte]))
    }

    fn header(self, frame: &str) -> Self {
        self.count(7).count(0).text(frame)
    }

    fn pose(self, [x, y]: Point) -> Self {
        [x, y, 0.0, 0.0, 0.0, 0.0, 1.0]
            .iter()
            .fold(self, |cdr, value| cdr.put(&value.to_le_bytes()))
    }

    fn covariance(self) -> Self {
        (0..36).fold(self, |cdr, _| cdr.put(&[0; 8]))
    }
}

fn path(points: &[Point]) -> Cdr {
    points
        .iter()
        .fold(Cdr::new("map").count(points.len()), |cdr, &point| cdr.header("map").pose(point))
}

fn poses(points: &[Point]) -> Vec<Cdr> {
    points.iter().map(|&point| Cdr::new("map").pose(point)).collect()
}

/// A bag of topics, each with its name, its type and its messages.
fn bag(compression: Option<Compression>, topics: Vec<(&str, &str, Vec<Cdr>)>) -> Vec<u8> {
    let options = WriteOptions::new().profile("ros2").compression(compression);
    let mut writer = options.create(Cursor::new(Vec::new())).unwrap();
    for (name, kind, messages) in topics {
        let schema = writer.add_schema(kind, "ros2msg", b"").unwrap();
        let channel_id = writer.add_channel(schema, name, "cdr", &BTreeMap::new()).unwrap();
        for message in messages {
            let header = MessageHeader { channel_id, sequence: 0, log_time: 1, publish_time: 1 };
            writer.write_to_known_channel(&header, &message.0).unwrap();
        }
    }
    writer.finish().unwrap();
    writer.into_inner().into_inner()
}

fn parse(bytes: &[u8]) -> Result<Loaded<Vec<Point>>> {
    parse_reference(bytes, Path::new("drive"))
}

#[test]
fn each_type_of_message_gives_the_drive_under_any_compression() {
    for compression in [None, Some(Compression::Zstd), Some(Compression::Lz4)] {
        let odometry =
            DRIVE.map(|point| Cdr::new("map").text("base_link").pose(point).covariance());
        let estimates = DRIVE.map(|point| Cdr::new("/map").pose(point).covariance());
        for (kind, messages) in [
            (POSE, poses(&DRIVE)),
            ("geometry_msgs/msg/PoseWithCovarianceStamped", estimates.into()),
            (ODOMETRY, odometry.into()),
            (PATH, vec![path(&DRIVE)]),
        ] {
            let scan = ("/scan", "sensor_msgs/msg/LaserScan", vec![Cdr::new("laser")]);
            let loaded = parse(&bag(compression, vec![scan, ("/drive", kind, messages)])).unwrap();
            assert_eq!((loaded.value, loaded.warnings), (DRIVE.to_vec(), Vec::new()), "{kind}");
        }
    }
}

#[test]
fn one_of_several_topics_is_chosen_by_name_and_another_frame_is_reported() {
    let odometry = DRIVE.map(|point| Cdr::new("odom").text("base").pose(point));
    let plans = vec![path(&DRIVE[1..]), path(&DRIVE), path(&[])];
    let folder = Folder::new();
    let file = folder.write(
        "a.mcap",
        bag(None, vec![("/odom", ODOMETRY, odometry.into()), ("/plan", PATH, plans)]),
    );
    assert_says(read_reference(&file), "several topics could be the route: /odom, /plan");

    let read = |topic: &str, frame: &str| {
        let mut settings = NodeSettings::default();
        (settings.reference_part, settings.map_frame) = (topic.into(), frame.into());
        read_reference_with(&file, &settings).inspect(|loaded| assert_eq!(loaded.value, DRIVE))
    };
    assert!(read("odom", "map").unwrap().warnings[0].contains("in frame 'odom'"));
    assert!(read("/odom", "odom").unwrap().warnings.is_empty());
    assert!(read("/plan", "map").unwrap().warnings[0].contains("2 paths, of which the longest"));
    assert_says(read("/pose", "map"), "these topics do: /odom, /plan");
}

#[test]
fn the_files_of_a_bags_folder_are_read_in_their_order() {
    let folder = Folder::new();
    for (number, point) in [0, 2, 10].into_iter().zip(DRIVE) {
        folder.write(
            &format!("drive_{number}.mcap"),
            bag(None, vec![("/pose", POSE, poses(&[point]))]),
        );
    }
    for path in [
        folder.path(""),
        folder.write("metadata.yaml", "rosbag2_bagfile_information:\n  version: 9"),
    ] {
        assert_eq!(read_reference(path).unwrap().value, DRIVE);
    }
    assert_says(read_reference(Folder::new().path("")), "no bag in MCAP");
}

#[test]
fn a_bag_that_is_cut_short_oversized_or_damaged_is_refused() {
    for compression in [None, Some(Compression::Zstd), Some(Compression::Lz4)] {
        let whole = bag(compression, vec![("/pose", POSE, poses(&DRIVE))]);
        (8..whole.len()).for_each(|length| assert_says(parse(&whole[..length]), "cut short"));
        for (index, flip) in (8..whole.len()).flat_map(|index| [(index, 1), (index, 0xF0)]) {
            let mut damaged = whole.clone();
            damaged[index] ^= flip;
            assert!(
                parse(&damaged).ok().is_none_or(|loaded| loaded.value == DRIVE),
                "byte {index}"
            );
        }
    }
    let huge_record = [mcap::MAGIC, &[5], &(1u64 << 40).to_le_bytes()].concat();
    assert_says(parse(&huge_record), "too large");
    assert_says(
        parse(&bag(None, vec![("/path", PATH, vec![Cdr::new("map").count(1 << 31)])])),
        "malformed",
    );
    assert_says(parse(&bag(None, Vec::new())), "no messages of the type Path");
}
