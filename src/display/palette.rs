//! The colours of routes, alike in pictures and in RViz.

pub const REFERENCE: [u8; 3] = [110, 110, 120];

/// The lanes of a network, those that are closed, and the chain of them that is in use.
pub const LANE: [u8; 3] = [140, 175, 215];
pub const CLOSED: [u8; 3] = [215, 60, 60];
pub const CHAIN: [u8; 3] = [120, 70, 200];

/// The part of the reference that is behind the robot.
pub const PASSED: [u8; 3] = [40, 90, 220];

/// The stretches of the answer that are driven backwards.
pub const REVERSING: [u8; 3] = [214, 164, 0];

/// The stretches of the answer that leave a held line.
pub const SWERVE: [u8; 3] = [240, 110, 0];

/// The stretches of a held line that are not driven.
pub const MISSED: [u8; 3] = [225, 40, 170];

/// For obstacles that are passed on the other side, and for failures.
pub const ALERT: [u8; 3] = [200, 24, 48];

/// The answer is green. The first few colours stay apart for colour-blind readers, and each
/// later round of them is darker.
pub fn route(index: usize) -> [u8; 3] {
    const COLOURS: [[u8; 3]; 7] = [
        [0, 158, 115],
        [213, 94, 0],
        [0, 114, 178],
        [204, 121, 167],
        [230, 159, 0],
        [86, 180, 233],
        [120, 70, 200],
    ];
    let shade = 0.75_f64.powi((index / COLOURS.len()) as i32);
    COLOURS[index % COLOURS.len()].map(|channel| (f64::from(channel) * shade) as u8)
}
