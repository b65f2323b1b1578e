//! The layers that the engine itself puts over any project.

pub mod calibration;
pub mod hold;
pub mod pressed;
pub mod test_pattern;
pub mod update_card;
