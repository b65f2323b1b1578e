//! Installs and rollbacks of projects, asked for over D-Bus or brought by a card.

mod card_history;
mod cards;
mod config;
mod crashes;
mod installer;
mod mounts;
mod progress;

pub use cards::watch_cards;
pub use config::UpdateConfig;
pub use installer::Updates;
#[cfg(feature = "harness")]
pub use {card_history::CardHistory, crashes::CrashCount};
