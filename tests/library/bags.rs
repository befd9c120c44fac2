//! References from bags.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;
use std::process::Stdio;

use hstar::input::{Loaded, parse_reference, read_poses, read_reference, read_reference_with};
use hstar::{NodeSettings, Point, Result};
use mcap::records::MessageHeader;
use mcap::{Compression, WriteOptions};
use rusqlite::Connection;

use crate::fixes::{FIXES, assert_placed, with_datum};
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

    fn pose(self, point: Point) -> Self {
        self.turned(point, 0.0)
    }

    fn turned(self, [x, y]: Point, yaw: f64) -> Self {
        [x, y, 0.0, 0.0, 0.0, (yaw / 2.0).sin(), (yaw / 2.0).cos()]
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

/// Each with its name, its type and its messages.
type Topics<'a> = Vec<(&'a str, &'a str, Vec<Cdr>)>;

fn bag(compression: Option<Compression>, topics: Topics) -> Vec<u8> {
    let options =
        WriteOptions::new().profile("ros2").chunk_size(Some(2000)).compression(compression);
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

fn record(database: &Connection, topics: Topics) {
    let tables = "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT);
        CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
        BEGIN";
    database.execute_batch(tables).unwrap();
    for (id, (name, kind, messages)) in (1..).zip(topics) {
        database.execute("INSERT INTO topics VALUES (?, ?, ?)", (id, name, kind)).unwrap();
        for message in messages {
            database
                .execute("INSERT INTO messages VALUES (NULL, ?, 1, ?)", (id, message.0))
                .unwrap();
        }
    }
    database.execute_batch("COMMIT").unwrap();
}

fn sqlite(topics: Topics) -> Vec<u8> {
    let folder = Folder::new();
    record(&Connection::open(folder.path("a")).unwrap(), topics);
    std::fs::read(folder.path("a")).unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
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
fn either_storage_is_read_plain_or_compressed_by_file_or_by_message() {
    let (folder, mcap) = (Folder::new(), |topics: Topics| bag(None, topics));
    for store in [sqlite, mcap] {
        let recorded = |messages| {
            store(vec![
                ("/scan", "sensor_msgs/msg/LaserScan", vec![Cdr::new("laser")]),
                ("/pose", POSE, messages),
            ])
        };
        let by_message = recorded(poses(&DRIVE).iter().map(|own| Cdr(zstd(&own.0))).collect());
        for bytes in [recorded(poses(&DRIVE)), zstd(&recorded(poses(&DRIVE))), by_message] {
            let loaded = read_reference(folder.write("a 100% odd name?", &bytes)).unwrap();
            assert_eq!((loaded.value, loaded.warnings), (DRIVE.to_vec(), Vec::new()));
            assert_eq!(parse(&bytes).unwrap().value, DRIVE);
        }
    }
}

#[test]
fn what_a_killed_recorder_left_in_its_log_is_read_and_no_file_is_touched() {
    let folder = Folder::new();
    let database = Connection::open(folder.path("a.db3")).unwrap();
    database.pragma_update(None, "journal_mode", "wal").unwrap();
    record(&database, vec![("/pose", POSE, poses(&DRIVE))]);
    let contents = || ["a.db3", "a.db3-wal"].map(|name| std::fs::read(folder.path(name)).unwrap());
    let before = contents();
    let names = || folder.path("").read_dir().unwrap().count();
    std::fs::remove_file(folder.path("a.db3-shm")).unwrap();
    let loaded = read_reference(folder.path("")).unwrap();
    assert_eq!(loaded.value, DRIVE);
    assert!(contents() == before && names() == 2);
    assert!(loaded.files.iter().any(|file| file.ends_with("a.db3-wal")));
    drop(database);
    let closed = std::fs::read(folder.path("a.db3")).unwrap();
    assert_eq!(parse(&zstd(&closed)).unwrap().value, DRIVE);
}

#[test]
fn one_file_of_a_split_bag_gives_all_of_it_or_says_so() {
    let (folder, names) =
        (Folder::new(), ["drive_0.db3.zstd", "drive_1.db3.zstd", "drive_2.db3.zstd"]);
    let part = |point| sqlite(vec![("/pose", POSE, poses(&[point; 2]))]);
    names.iter().zip(DRIVE).for_each(|(name, point)| drop(folder.write(name, zstd(&part(point)))));
    folder.write("drive_0.db3", part(DRIVE[0]));
    let read = || {
        let loaded = read_reference(folder.path(names[1])).unwrap();
        (loaded.value.len(), loaded.warnings.concat())
    };
    assert!(matches!(read(), (2, text) if text.contains("only this file is read")));
    folder.write(
        "metadata.yaml",
        format!("rosbag2_bagfile_information:\n  relative_file_paths: {names:?}"),
    );
    assert!(matches!(read(), (6, text) if text.contains("3 files, which are all read")));
    let files = read_reference(folder.path(names[1])).unwrap().files;
    let mut all = names.iter().chain(&["drive_0.db3", "metadata.yaml"]);
    assert!(all.all(|name| files.iter().any(|file| file.ends_with(name))), "{files:?}");
    std::fs::remove_file(folder.path(names[2])).unwrap();
    assert!(matches!(read(), (4, text) if text.contains("drive_2.db3.zstd is missing")));
}

#[test]
fn a_file_that_a_killed_recorder_left_empty_is_named() {
    let (folder, drive) = (Folder::new(), [[0.0, 0.0], [1.0, 0.0]]);
    std::fs::write(folder.path("drive_1.mcap"), []).unwrap();
    assert_says(read_reference(folder.path("")), "drive_1 is empty");
    std::fs::write(folder.path("drive_0.mcap"), bag(None, vec![("/pose", POSE, poses(&drive))]))
        .unwrap();
    let loaded = read_reference(folder.path("")).unwrap();
    assert!(loaded.value == drive && loaded.warnings.concat().contains("drive_1 is empty"));
}

#[test]
fn a_bag_that_is_cut_short_gives_its_beginning_with_a_warning() {
    let mut rng = fastrand::Rng::with_seed(1);
    let drive: Vec<Point> = (0..8000).map(|step| [f64::from(step), rng.f64()]).collect();
    let topics = || vec![("/pose", POSE, poses(&drive))];
    let [plain, database] = [bag(None, topics()), sqlite(topics())];
    for whole in
        [zstd(&plain), zstd(&database), plain, database, bag(Some(Compression::Zstd), topics())]
    {
        let loaded = parse(&whole[..whole.len() / 2]).unwrap();
        assert!(loaded.value.len() > 1000 && drive.starts_with(&loaded.value));
        assert!(loaded.warnings.concat().contains("cut short"));
        assert_says(parse(&whole[..40]), "cut short");
    }
}

#[test]
fn a_database_that_is_no_bag_or_never_ends_and_a_message_that_unpacks_too_far_are_refused() {
    let folder = Folder::new();
    let endless = "CREATE TABLE topics(id, name, type); CREATE VIEW messages AS
        WITH RECURSIVE m(topic_id, timestamp, data) AS (SELECT 1, 1, 1 UNION ALL SELECT * FROM m) SELECT * FROM m";
    Connection::open(folder.path("a.db3")).unwrap().execute_batch(endless).unwrap();
    assert_says(read_reference(folder.path("a.db3")), "is no bag");
    assert_says(parse(&zstd(b"1,2\n3,4\n")), "is no bag");
    let bomb = Cdr(zstd(&vec![0; 1 << 20]).repeat(300));
    assert_says(parse(&sqlite(vec![("/pose", POSE, vec![bomb])])), "bytes in one record");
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
    assert_says(read_reference(Folder::new().path("")), "no bag in MCAP or SQLite");
}

#[test]
fn a_bag_that_is_oversized_or_damaged_never_gives_a_wrong_route() {
    for compression in [None, Some(Compression::Zstd), Some(Compression::Lz4)] {
        let whole = bag(compression, vec![("/pose", POSE, poses(&DRIVE))]);
        let is_true = |loaded: Loaded<Vec<Point>>| {
            loaded.value == DRIVE || DRIVE.starts_with(&loaded.value) && !loaded.warnings.is_empty()
        };
        assert!((8..whole.len()).all(|length| parse(&whole[..length]).ok().is_none_or(is_true)));
        for (index, flip) in (8..whole.len()).flat_map(|index| [(index, 1), (index, 0xF0)]) {
            let mut damaged = whole.clone();
            damaged[index] ^= flip;
            assert!(parse(&damaged).ok().is_none_or(is_true), "byte {index}");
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

#[test]
fn each_type_of_message_gives_its_yaws_unless_one_is_not_finite() {
    for (yaws, count) in [([0.5, -2.0, 3.0], 3), ([0.5, f64::NAN, 3.0], 0)] {
        let drive = || DRIVE.into_iter().zip(yaws);
        let each = |begin: fn() -> Cdr| drive().map(|(at, yaw)| begin().turned(at, yaw)).collect();
        let longest = drive()
            .fold(Cdr::new("map").count(3), |cdr, (at, yaw)| cdr.header("map").turned(at, yaw));
        for (kind, messages) in [
            (POSE, each(|| Cdr::new("map"))),
            (ODOMETRY, each(|| Cdr::new("map").text("base_link"))),
            (PATH, vec![path(&DRIVE[1..]), longest, path(&DRIVE[..2])]),
        ] {
            let folder = Folder::new();
            let file = folder.write("a.mcap", bag(None, vec![("/drive", kind, messages)]));
            let poses = read_poses(file, &NodeSettings::default()).unwrap().value;
            assert_eq!((poses.points, poses.yaws.len()), (DRIVE.to_vec(), count), "{kind}");
            assert!(poses.yaws.iter().zip(yaws).all(|(read, yaw)| (read - yaw).abs() < 1e-9));
        }
    }
}

#[test]
fn a_small_bag_that_unpacks_without_end_is_refused_long_before_the_largest_size() {
    let record = [&[0x80][..], &(1u64 << 24).to_le_bytes(), &vec![0; 1 << 24]].concat();
    let endless = zstd(&record).repeat(100);
    for start in [mcap::MAGIC, b"SQLite format 3\0"] {
        assert_says(parse(&[zstd(start), endless.clone()].concat()), "times the bag's own size");
    }
}

#[test]
fn a_bag_that_is_being_unpacked_has_no_name_in_the_temporary_folder() {
    let (folder, scratch) = (Folder::new(), Folder::new());
    folder.write("a.db3.zstd", zstd(&sqlite(vec![("/pose", POSE, poses(&DRIVE))])).repeat(5000));
    let mut command = crate::command::command(&folder, &["--reference", "a.db3.zstd"]);
    let mut child = command.env("TMPDIR", scratch.path("")).stderr(Stdio::null()).spawn().unwrap();
    let is_filled = |path: &Path| path.metadata().is_ok_and(|own| own.len() > 0);
    while child.try_wait().unwrap().is_none() {
        let left = scratch.path("").read_dir().unwrap().flatten();
        assert!(left.map(|own| own.path()).all(|own| !(is_filled(&own) && own.exists())));
    }
}

fn fix(status: i8, [latitude, longitude]: Point) -> Cdr {
    let start = Cdr::new("gps").put(&status.to_le_bytes()).put(&[1, 0]);
    [latitude, longitude, 500.0].iter().fold(start, |cdr, value| cdr.put(&value.to_le_bytes()))
}

#[test]
fn fixes_are_placed_by_the_datum_less_those_that_the_receiver_lacked() {
    let (folder, mut settings) = (Folder::new(), with_datum().node);
    let [a, b, c] = FIXES;
    let fixes = || {
        let messages = [(0, [0.0; 2]), (2, a), (-1, c), (-2, b), (0, [f64::NAN; 2]), (0, c)];
        ("/fix", "sensor_msgs/msg/NavSatFix", messages.map(|(status, at)| fix(status, at)).into())
    };
    for bytes in [bag(None, vec![fixes()]), sqlite(vec![fixes()])] {
        let loaded = read_poses(folder.write("drive", &bytes), &settings).unwrap();
        assert_placed(&loaded.value.points);
        assert!(
            matches!(&loaded.warnings[..], [one] if one.contains("no fix in 3 of its messages"))
        );
        assert_says(parse(&bytes), "set datum");
    }
    let both = folder.write("drive", bag(None, vec![fixes(), ("/pose", POSE, poses(&DRIVE))]));
    assert_eq!(read_reference(&both).unwrap().value, DRIVE);
    assert_says(read_poses(&both, &settings), "could be the route: /fix, /pose");
    settings.reference_part = "fix".into();
    assert_placed(&read_poses(&both, &settings).unwrap().value.points);
}

#[test]
fn parts_that_are_numbered_before_their_name_are_in_order_and_known_for_one_bag() {
    let folder = Folder::new();
    let names = [
        "8_lap_2026_01_01-12_00_59.mcap",
        "9_lap_2026_01_01-12_01_30.mcap",
        "10_lap_2026_01_01-12_02_01.mcap",
    ];
    for (name, point) in names.iter().zip(DRIVE) {
        folder.write(name, bag(None, vec![("/pose", POSE, poses(&[point; 2]))]));
    }
    assert_eq!(
        read_reference(folder.path("")).unwrap().value,
        DRIVE.map(|point| [point; 2]).concat()
    );
    assert!(
        read_reference(folder.path(names[1])).unwrap().warnings[0].contains("name their folder")
    );
}
