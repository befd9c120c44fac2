//! The ROS options on the command line, and those of them that concern logging.

/// Each option between `--ros-args` and `--`, with the word after it.
pub fn all() -> Vec<(String, String)> {
    let (mut words, mut is_ros) = (std::env::args().peekable(), false);
    let mut options = Vec::new();
    while let Some(word) = words.next() {
        is_ros = word == "--ros-args" || (is_ros && word != "--");
        if is_ros {
            options.push((word, words.peek().cloned().unwrap_or_default()));
        }
    }
    options
}

pub fn wants_rosout() -> bool {
    let mut options = all().into_iter().map(|(option, _)| option);
    options
        .rfind(|option| option.ends_with("able-rosout-logs"))
        .is_none_or(|last| last.starts_with("--enable"))
}

/// The level that is given for `logger`, or else for all.
pub fn log_level(logger: &str) -> Option<String> {
    let levels: Vec<_> = all().into_iter().filter(|(option, _)| option == "--log-level").collect();
    let levels = || levels.iter().rev().map(|(_, text)| text.as_str());
    let own = levels().find_map(|text| text.strip_prefix(logger)?.strip_prefix(":="));
    own.or_else(|| levels().find(|text| !text.contains(":="))).map(String::from)
}
