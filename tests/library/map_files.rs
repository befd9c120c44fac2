//! map_server files as people save them.

use hstar::input::{Loaded, read_map};
use hstar::{Grid, Result};
use image::{DynamicImage, GrayImage};

use crate::{Folder, assert_says, utf16};

const YAML: &str = "image: map\nresolution: 0.05\norigin: [1, 2.5, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

/// Black and unknown grey above, white and mid grey below.
const PGM: &[u8] = b"P5\n2 2\n255\n\x00\xcd\xfe\x64";
const CELLS: [i8; 4] = [0, -1, 100, -1];

fn read(yaml: impl AsRef<[u8]>, image: &[u8]) -> Result<Loaded<Grid>> {
    let folder = Folder::new();
    folder.write("map", image);
    folder.write("étage 2.pgm", image);
    read_map(folder.write("map.yaml", yaml))
}

fn encoded(image: &DynamicImage, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn png(depth: png::BitDepth, palette: Option<(&[u8], &[u8])>, rows: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_depth(depth);
    if let Some((colours, alphas)) = palette {
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(colours);
        encoder.set_trns(alphas);
    }
    encoder.write_header().unwrap().write_image_data(rows).unwrap();
    bytes
}

#[test]
fn every_image_format_gives_the_same_cells() {
    use image::ImageFormat::{Bmp, Png, Tiff};
    let grey = DynamicImage::from(GrayImage::from_raw(2, 2, vec![0, 205, 254, 100]).unwrap());
    let images = [
        PGM.to_vec(),
        b"P2 # by a map saver\n# of 2 x 2\n2 2\n255\n0 205\n254 100\n".to_vec(),
        b"P2\r\n2 2\r\n255\r\n0 205 # the top row\r\n254 100".to_vec(),
        b"P2\n2 2\n15\n0 12\n15 6\n".to_vec(),
        b"P5\n2 2\n100\n\x00\x50\x64\x28".to_vec(),
        b"P5\n2 2\n1000\n\x00\x00\x03\x20\x03\xe8\x01\x90".to_vec(),
        b"P3\n2 2\n255\n0 0 0 205 205 205 254 254 254 100 100 100\n".to_vec(),
        b"P6\n2 2\n255\n\0\0\0\xcd\xcd\xcd\xfe\xfe\xfe\x64\x64\x64".to_vec(),
        encoded(&grey, Png),
        encoded(&grey, Tiff),
        encoded(&grey.to_rgb16().into(), Tiff),
        encoded(&grey.to_luma16().into(), Png),
        encoded(&grey.to_rgb8().into(), Png),
        encoded(&grey.to_rgba16().into(), Png),
        encoded(&grey.to_rgb8().into(), Bmp),
        png(png::BitDepth::Two, None, &[0b0010_0000, 0b1110_0000]),
        png(
            png::BitDepth::Four,
            Some((&[0, 0, 0, 255, 255, 255, 255, 255, 255], &[255, 255, 0])),
            &[0x02, 0x12],
        ),
    ];
    for (index, image) in images.iter().enumerate() {
        assert_eq!(
            read(YAML, image).map(|map| map.value.cells().to_vec()),
            Ok(CELLS.to_vec()),
            "image {index}"
        );
    }
    assert_eq!(
        read(YAML, &png(png::BitDepth::One, None, &[0x40, 0xc0])).unwrap().value.cells(),
        [0, 0, 100, 0]
    );
}

#[test]
fn a_jpeg_is_read_unless_it_is_cut_short() {
    let halves = GrayImage::from_fn(64, 64, |x, _| [if x < 32 { 0 } else { 255 }].into());
    let jpeg = encoded(&halves.into(), image::ImageFormat::Jpeg);
    assert_eq!(read(YAML, &jpeg).unwrap().value.cells()[31..33], [100, 0]);
    assert_says(read(YAML, &jpeg[..jpeg.len() - 30]), "cut short");
}

#[test]
fn modes_and_negate_follow_nav2() {
    // In scale mode, grey 100 is (0.608 - 0.196) / (0.65 - 0.196) of the way up the ramp.
    for (negate, cells) in [
        ("0\nmode: Trinary", CELLS),
        ("false\nmode: SCALE", [0, 91, 100, 0]),
        ("0\nmode: raw", [-1, 100, 0, -1]),
        ("1", [100, -1, 0, 100]),
        ("True", [100, -1, 0, 100]),
    ] {
        let yaml = YAML.replace("negate: 0", &format!("negate: {negate}"));
        assert_eq!(read(yaml, PGM).unwrap().value.cells(), cells, "negate: {negate}");
    }
}

#[test]
fn encodings_and_names_do_not_matter() {
    let yaml = YAML.replace("image: map", "image: étage 2.pgm").replace('\n', "\r\n");
    let latin = yaml.chars().map(|c| c as u8).collect();
    for bytes in [
        format!("\u{feff}{yaml}").into_bytes(),
        utf16(&format!("\u{feff}{yaml}"), u16::to_le_bytes),
        latin,
    ] {
        let map = read(bytes, PGM).unwrap();
        assert_eq!(
            (map.value.cells(), map.value.origin(), map.warnings.len()),
            (&CELLS[..], [1.0, 2.5, 0.0], 0)
        );
    }
}

#[test]
fn what_is_mended_or_doubtful_gets_a_warning() {
    for (from, to, warning) in [
        ("2.5, 0]", "2.5, nan]", "yaw is nan"),
        ("2.5, 0]", "2.5, -nan]", "yaw is nan"),
        ("2.5, 0]", "2.5, .nan]", "yaw is nan"),
        ("image: map", "image: /no/such/folder/map", "does not exist; using"),
        ("image: map", r"image: C:\Users\robot\map", "does not exist; using"),
        ("0.196", "0.25", "grey 205"),
    ] {
        let map = read(YAML.replace(from, to), PGM).unwrap();
        assert!(
            map.warnings.len() == 1 && map.warnings[0].contains(warning),
            "{to}: {:?}",
            map.warnings
        );
        assert_eq!(map.value.origin(), [1.0, 2.5, 0.0]);
    }
}

#[test]
fn grey_205_is_a_cost_like_any_other_in_scale_mode() {
    assert!(read(format!("{YAML}\nmode: scale"), PGM).unwrap().warnings.is_empty());
}

#[test]
fn a_bad_description_names_its_line_and_cause() {
    for (from, to, message) in [
        ("0.05", "0", "map.yaml, line 2: resolution must be a positive number"),
        ("[1, 2.5, 0]", "[1, 2.5]", "line 3: origin must be three numbers"),
        ("negate: 0", "", "'negate' is missing"),
        ("negate: 0", "negate: 0\nmode: binary", "line 5: mode must be"),
        ("0.65", "65", "line 5: occupied_thresh"),
        ("0.196", "0.9", "above occupied_thresh"),
        ("image: map", "image: other.pgm", "other.pgm is not a file"),
    ] {
        assert_says(read(YAML.replace(from, to), PGM), message);
    }
}

#[test]
fn a_lying_or_broken_image_is_refused() {
    assert_says(read(YAML, b"P5\n100000 100000\n255\n\0"), "too large");
    assert_says(read(YAML, b"P5\n10000 10000\n255\n\0"), "the file has only");
    assert_says(read(YAML, b"version https://git-lfs.github.com/spec/v1\nsize 9\n"), "Git LFS");
    assert_says(read(YAML, b"hello, this is no image"), "not a PGM");
    assert!(read(YAML, &PGM[..PGM.len() - 1]).is_err());
}
