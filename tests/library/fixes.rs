//! Routes and lanes in latitude and longitude.

use hstar::input::{Loaded, Poses, read_params, read_poses};
use hstar::{Config, Point, Result, Value};
use serde_json::json;

use crate::command::{json, run};
use crate::{Folder, assert_says};

const DATUM: &str = "[48.1, 11.5, 0.5]";

/// Latitudes and longitudes, and where PROJ's topocentric conversion puts them, turned by the datum's yaw.
pub const FIXES: [Point; 3] = [[48.1001, 11.5002], [48.1003, 11.5004], [48.1004, 11.5001]];
const PLACES: [Point; 3] = [[18.4035, 2.6164], [42.1377, 14.991], [27.8596, 35.4614]];

fn text(text: impl ToString) -> Value {
    Value::Text(text.to_string())
}

pub fn with_datum() -> Config {
    let mut config = Config::default();
    config.set("datum", &text(DATUM)).unwrap();
    config
}

fn read(contents: &str, part: &str) -> Result<Loaded<Poses>> {
    let mut settings = with_datum().node;
    settings.reference_part = part.into();
    read_poses(Folder::new().write("route", contents), &settings)
}

/// `pattern` for each fix, with `@lat` and `@lon` filled in, and `between` them.
fn each(pattern: &str, between: &str) -> String {
    let fill = |[lat, lon]: Point| {
        pattern.replace("@lat", &lat.to_string()).replace("@lon", &lon.to_string())
    };
    FIXES.map(fill).join(between)
}

fn gpx(body: impl AsRef<str>) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<gpx xmlns=\"http://www.topografix.com/GPX/1/1\">\n{}\n</gpx>\n",
        body.as_ref()
    )
}

fn track(name: &str) -> String {
    format!(
        "<trk><name>{name}</name><trkseg>{}</trkseg></trk>",
        each("<trkpt lat='@lat' lon='@lon'/>", "\n")
    )
}

fn feature(
    kind: &str,
    coordinates: impl serde::Serialize,
    properties: serde_json::Value,
) -> serde_json::Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

fn collection(features: &[serde_json::Value]) -> String {
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

fn line() -> [Point; 3] {
    FIXES.map(|[lat, lon]| [lon, lat])
}

#[track_caller]
pub fn assert_placed(points: &[Point]) {
    let mut offsets = points.as_flattened().iter().zip(PLACES.as_flattened());
    assert!(
        points.len() == 3 && offsets.all(|(own, right)| (own - right).abs() < 1e-3),
        "{points:?}"
    );
}

/// Forms that say that they are in degrees.
fn named_forms() -> Vec<String> {
    let [a, b, c] = line();
    let extras =
        "<ele>512</ele><name>A & B</name><extensions><osmand:speed>1</osmand:speed></extensions>";
    vec![
        format!("Lon;Lat\n{}", each("@lon;@lat", "\r\n").replace('.', ",")),
        format!("name,Latitude (°),Longitude (°),lat_std\n{}", each("a,@lat,@lon,0.1", "\n")),
        format!("t,gps_lat,gps_lng\ns,deg,deg\n{}", each("5,@lat,@lon", "\n")),
        format!("# t lat long alt\n{}", each("5 @lat @lon 500", "\n")),
        each("7,0,gps,0,1,@lat,@lon,500.0,0.1,0.0,0.0,0.0,0.1,0.0,0.0,0.0,0.1,2", "\n"),
        format!("waypoints:\n{}", each("- latitude: @lat\n  longitude: @lon\n  yaw: 0.0", "\n")),
        each(
            "header: {frame_id: gps}\nstatus: {status: 0}\nlatitude: @lat\nlongitude: @lon\n---\n",
            "",
        ),
        format!("[{}]", each(r#"{"position": {"lng": @lon, "lat": "@lat"}}"#, ",")),
        format!("lat: [{}]\nlon: [{}]", each("@lat", ","), each("@lon", ",")),
        gpx(format!("<wpt lat='1' lon='2'/><rte><name>empty</name></rte>{}", track("a"))),
        gpx(format!(
            "<rte>{}</rte>",
            each(&format!("<rtept lon='@lon' lat='@lat'>{extras}</rtept>"), "")
        )),
        gpx(format!("<trk>{}</trk>", each("<trkseg><trkpt lat='@lat' lon='@lon'/></trkseg>", ""))),
        format!("<g:gpx xmlns:g='g'>{}</g:gpx>", each("<g:wpt lat='@lat' lon='@lon'/>", "")),
        json!({"type": "LineString", "coordinates": line()}).to_string(),
        feature("MultiLineString", [vec![a], vec![b, c]], json!(null)).to_string(),
        collection(&[feature("Point", c, json!({})), feature("LineString", line(), json!({}))]),
        collection(&line().map(|[lon, lat]| feature("Point", [lon, lat, 500.0], json!({})))),
    ]
}

#[test]
fn a_fix_two_kilometres_away_is_within_a_centimetre_of_where_proj_puts_it() {
    for (datum, [latitude, longitude], [x, y]) in [
        ("[48.1, 11.5, 0.5]", [48.113, 11.52], [2000.0382, 554.7344]),
        ("[-33.9, -70.6, -2.0]", [-33.912, -70.617], [1864.686, -875.5945]),
        ("[-16.8, 179.99, 3.0]", [-16.8, -179.991], [-2005.1093, -285.7234]),
        ("[78.2, 15.6, 0.0]", [78.19, 15.68], [1828.5461, -1115.2178]),
    ] {
        let mut config = Config::default();
        config.set("datum", &text(datum)).unwrap();
        let own = config.node.datum.to_map(latitude, longitude).unwrap();
        assert!((own[0] - x).hypot(own[1] - y) < 0.01, "{own:?} from {datum}");
    }
}

#[test]
fn every_form_gives_the_same_places_and_with_no_datum_asks_for_one() {
    for contents in named_forms() {
        let loaded = read(&contents, "").expect(&contents);
        assert_placed(&loaded.value.points);
        assert_eq!(loaded.warnings, [""; 0], "from {contents}");
        assert_says(
            read_poses(Folder::new().write("route", contents), &Config::default().node),
            "set datum",
        );
    }
}

#[test]
fn unnamed_degrees_are_taken_in_the_order_that_is_near_the_datum() {
    for (contents, first) in [
        (each("@lat,@lon", "\n"), "the latitude"),
        (format!("X,Y\n{}", each("@lon,@lat", "\n")), "the longitude"),
        (each("- [@lon, @lat]", "\n"), "the longitude"),
    ] {
        let loaded = read(&contents, "").unwrap();
        assert_placed(&loaded.value.points);
        assert!(loaded.warnings[0].contains(&format!("taken as {first} and")));
    }
}

#[test]
fn points_in_metres_stay_where_they_are_with_a_datum() {
    let points = [[48.1, 11.5], [50.0, 12.0]];
    let drawn = collection(&[feature("LineString", points, json!({}))]);
    for (contents, part) in [
        ("x,y,lat,lon\n48.1,11.5,1,2\n50,12,1,2", ""),
        (&drawn, ""),
        (&drawn, "features.0.geometry.coordinates"),
    ] {
        assert_eq!(read(contents, part).unwrap().value.points, points);
    }
}

#[test]
fn a_yaw_at_a_fix_is_from_east_and_a_heading_is_in_doubt() {
    let yaws = |contents: String| read(&contents, "").unwrap().value.yaws;
    assert_eq!(yaws(each("- {latitude: @lat, longitude: @lon, yaw: 1.5}", "\n")), [1.0; 3]);
    assert_eq!(yaws(each("- {gps: {lat: @lat, lon: @lon}, heading: 1.5}", "\n")), [0.0; 0]);
    assert_eq!(yaws(format!("lat,lon,heading_deg\n{}", each("@lat,@lon,90", "\n"))), [0.0; 0]);
}

#[test]
fn reference_part_chooses_columns_or_a_line() {
    let table = format!("x,y,lat,lon\n{}", each("1,2,@lat,@lon", "\n"));
    let tracks = gpx("<rte><rtept lat='48' lon='11'/></rte>".to_owned() + &track("Row &amp; lap"));
    let lines = [("day", [[11.5, 48.1]; 3]), ("night", line())];
    let lines =
        collection(&lines.map(|(name, own)| feature("LineString", own, json!({"name": name}))));
    for (contents, part) in [
        (&table, "lat,lon"),
        (&table, "4,3"),
        (&tracks, "Row & lap"),
        (&tracks, "1"),
        (&lines, "night"),
    ] {
        assert_placed(&read(contents, part).unwrap().value.points);
    }
    assert_says(read(&tracks, ""), "several lines could be the route: '0', 'Row & lap'");
    assert_says(read(&lines, "noon"), "no line 'noon', only 'day', 'night'");
}

#[test]
fn a_route_that_is_broken_or_far_from_the_map_names_the_likely_cause() {
    let whole = gpx(track("a"));
    for (contents, words) in [
        (&*format!("lat,lon\n{}", each("@lon,@lat", "\n")), "swapped"),
        (&json!({"type": "LineString", "coordinates": FIXES}).to_string(), "swapped"),
        ("lat,lon\n48.1,-11.5\n48.2,-11.5", "km from datum; most likely datum is wrong"),
        ("52.51234,13.41234\n52.51244,13.41254", "datum is wrong"),
        ("lat,lon\n48.1,11.5\n0,0", "no fix"),
        ("lat,lon\n48.1,11.5\n4.81,11.5", "point 2 (11.5, 4.81)"),
        ("lat,lon\n4806.0,1130.0\n4806.1,1130.1", "not decimal degrees"),
        ("lat,lon\n48.1,11.5\nnan,11.5", "line 3: the latitude is 'nan'"),
        (
            "- {lat: 48.1, lon: 11.5}\n- {x: 1, y: 2}",
            "line 2: point 2: points in metres and in degrees",
        ),
        (&whole.replace("48.1003", "oops"), "line 4: lat is 'oops'"),
        (&whole.replace("lon='11.5001'", ""), "line 5: lon is missing"),
        (&whole.replace("</gpx>", ""), "cut short"),
        ("<kml></kml>", "XML, but not GPX"),
        (&gpx("<a>".repeat(200)), "levels of nesting"),
        (&collection(&[feature("Polygon", [line()], json!({}))]), "a polygon is no route"),
        (
            &feature("LineString", json!([[11.5, 48.1], [11.5]]), json!({})).to_string(),
            "two finite numbers",
        ),
    ] {
        assert_says(read(contents, ""), words);
    }
}

#[test]
fn lanes_are_placed_by_the_datum_whichever_is_set_first_and_move_with_it() {
    let folder = Folder::new();
    let nodes = (0..3).map(|id| feature("Point", line()[id], json!({"id": id, "frame": "wgs84"})));
    let edges = (0..2).map(|id| feature("LineString", (), json!({"startid": id, "endid": id + 1})));
    let parts = [&line()[..2], &line()[1..]];
    for contents in [
        collection(&Vec::from_iter(nodes.chain(edges))),
        collection(&parts.map(|part| feature("LineString", part, json!({})))),
        feature("MultiLineString", parts, json!({})).to_string(),
        gpx(track("a")),
        format!("lat,lon\n{}", each("@lat,@lon", "\n")),
    ] {
        let lanes = folder.write("lanes", contents).display().to_string();
        assert_says(Config::default().set("route_network", &text(&lanes)), "set datum");
        let file = folder.write("p.yaml", format!("route_network: {lanes}\ndatum: {DATUM}"));
        let mut config = read_params(file, None, Config::default()).unwrap().value;
        let points = |config: &Config| {
            let lanes = config.planner.route_network.lanes().iter();
            let mut points: Vec<Point> = lanes.flat_map(|lane| lane.points.clone()).collect();
            points.dedup();
            points
        };
        assert_says(config.set("datum", &text("11.5, 48.1, 0")), "swapped");
        assert_placed(&points(&config));
        config.set("datum", &text("48.1001 11.5002 0")).unwrap();
        assert_eq!(points(&config)[0], [0.0; 2]);
    }
}

#[test]
fn a_bad_datum_is_refused() {
    for bad in
        ["48.1, 11.5", "[91, 11.5, 0]", "48.1, 11.5, 90", "48,1 11,5 0", "nan, 0, 0", "munich"]
    {
        assert_says(
            Config::default().set("datum", &text(bad)),
            "datum must be [latitude, longitude, yaw]",
        );
    }
}

#[test]
fn the_command_takes_a_datum_and_blames_it_for_what_is_off_the_map() {
    let folder = Folder::new();
    // By the meridian's radius of curvature there, 0.00009° is 9.98 m. The map's x axis points north.
    folder.write("route.csv", "lat,lon\n-33.899955,151.199903\n-33.89991,151.199903\n");
    let flags = |datum| ["--reference", "route.csv", "--datum", datum];
    let answer = json(&folder, &flags("-33.9,151.2,1.5708"));
    let goal = &answer["routes"][0]["points"].as_array().unwrap().last().unwrap()[0];
    assert!((goal.as_f64().unwrap() - 9.98).abs() < 0.01, "{goal}");
    for (datum, code, words) in
        [("", 2, "set datum"), ("-33.91,151.2,1.5708", 1, "datum or its yaw is wrong")]
    {
        let outcome = run(&folder, &flags(datum));
        assert!(outcome.code == code && outcome.stderr.contains(words), "{}", outcome.stderr);
    }

    folder.write("ends.csv", "5,9\n10,9\n");
    folder.write("p.yaml", "route_network: route.csv");
    let flags = ["--reference", "ends.csv", "--params", "p.yaml", "--datum", "-33.91,151.2,0"];
    let said = run(&folder, &flags).stderr;
    assert!(said.contains("is off the map") && said.contains("datum or its yaw"), "{said}");
}
