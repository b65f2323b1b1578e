//! Tests that need no daemon: `panelctl test` itself, and all that it can play.

mod check;
mod closed_pipes;
mod command;
mod docs;
mod gallery;
mod import;
mod pack;
mod shipped;
mod support;
mod syntax;
