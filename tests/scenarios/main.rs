//! Tests that need no daemon: `panelctl test` itself, and all that it can play.

mod command;
mod docs;
mod gallery;
mod import;
mod shipped;
mod support;
mod syntax;
