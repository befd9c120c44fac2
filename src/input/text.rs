//! Bytes → text, whatever saved them.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::support::error::{Error, Result};
use crate::support::limits::{Limit, TEXT_BYTES};

/// Replaces a leading `~`, which no shell has seen in a file or a parameter.
pub fn expand_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

pub fn read_bytes(path: &Path, limit: &Limit) -> Result<Vec<u8>> {
    let failed = |error: std::io::Error| Error::file(path, None, error);
    let check = |size: usize| limit.check(size).map_err(|error| Error::file(path, None, error));
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len() as usize;
    check(size)?;
    let mut bytes = Vec::with_capacity(size);
    file.take(limit.most as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    check(bytes.len())?;
    if bytes.starts_with(b"version https://git-lfs") {
        let cause =
            "this is a Git LFS pointer and not the file itself; fetch that with `git lfs pull`";
        return Err(Error::file(path, None, cause));
    }
    Ok(bytes)
}

/// Up to `count` of a file's first bytes. A pipe cannot be read twice, and gives none.
pub fn beginning(path: &Path, count: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    file.and_then(|file| file.take(count).read_to_end(&mut bytes).ok());
    bytes
}

pub fn read(path: &Path) -> Result<String> {
    decode(&read_bytes(path, &TEXT_BYTES)?, path).map(Cow::into_owned)
}

/// Text with `\n` line ends. All that we read from it is ASCII, which legacy code pages share, so
/// any of them can be taken for Windows-1252.
pub fn decode<'a>(bytes: &'a [u8], path: &Path) -> Result<Cow<'a, str>> {
    let encoding: &Encoding = match bytes {
        [1..=255, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, _, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (mut text, ..) = encoding.decode(bytes);
    TEXT_BYTES.check(text.len()).map_err(|error| Error::file(path, None, error))?;
    if text.contains('\0') {
        return Err(Error::file(
            path,
            None,
            "this is not a text file in UTF-8, UTF-16 or a code page",
        ));
    }
    let bare = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if bare.len() < text.len() {
        text = bare.to_owned().into();
    }
    if text.starts_with('\u{1b}') {
        return Err(Error::file(
            path,
            Some(1),
            "it begins with a terminal's colour code; save it as plain text",
        ));
    }
    for end in ["\r\r\n", "\r\n", "\r"] {
        if text.contains(end) {
            text = text.replace(end, "\n").into();
        }
    }
    Ok(text)
}

/// Text that is copied from a web page has no-break spaces. Nobody can see them, so they are named.
pub fn no_break_space(text: &str) -> Option<String> {
    let mut code = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let line = code.position(|line| line.contains(['\u{a0}', '\u{2007}', '\u{202f}']))?;
    Some(format!(
        "line {} has a no-break space, which YAML takes for a letter; type a plain one",
        line + 1
    ))
}

/// Adds any such space to an error in the YAML file at `path`.
pub fn blame_spaces(mut error: Error, text: &str, path: &Path) -> Error {
    if let Error::File { path: own, cause, .. } = &mut error
        && own == path
        && let Some(hint) = no_break_space(text)
    {
        *cause = format!("{cause} ({hint})");
    }
    error
}

/// A finite number with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let parsed = text.parse().or_else(|_| text.replace(',', ".").replace('\u{2212}', "-").parse());
    parsed.ok().filter(|number: &f64| number.is_finite())
}

/// `text` in quotes, cut short for a message.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).flat_map(char::escape_debug).collect();
    format!("'{shown}{}'", if text.chars().nth(60).is_some() { "…" } else { "" })
}
