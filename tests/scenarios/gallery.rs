//! Generates `docs/gallery.md` from `examples/gallery`.
//!
//! An entry is a folder with `panel.toml`, `test.scenario` and `screen.png`. The comment
//! that opens `panel.toml` holds its title and then its description.

use std::fs;
use std::path::Path;

use crate::support::{in_repository, is_updating, play};

const INTRODUCTION: &str = "\
# Widget gallery

Each entry is a whole project under `examples/gallery`, with a [scenario](testing.md) that the tests play.
The picture is the screen that the scenario expects, and the frames are the first that it puts on the wire,
without acknowledgements. `scripts/gallery` generates this page from those files.
";

/// The most frames that an entry shows.
const MAX_FRAMES: usize = 8;

struct Entry {
    title: String,
    section: String,
}

impl Entry {
    fn read(folder: &Path) -> Self {
        let manifest = fs::read_to_string(folder.join("panel.toml")).unwrap();
        let mut comment = (manifest.lines()).map_while(|line| Some(line.strip_prefix('#')?.trim()));
        let title = comment.next().expect("panel.toml opens with a title");
        let description = comment.collect::<Vec<_>>().join("\n");
        let records = &manifest[manifest.find("\n[[").map_or(0, |at| at + 1)..];
        let name = folder.file_name().unwrap().to_str().unwrap();
        let link = format!("../examples/gallery/{name}");
        assert!(
            is_updating() || folder.join("screen.png").is_file(),
            "{name} has no screen.png"
        );
        let section = [
            format!("## {title}"),
            format!("![{title}]({link}/screen.png)"),
            description.trim().to_owned(),
            format!("```toml\n{}\n```", records.trim()),
            format!("```text\n{}\n```", frames(folder).join("\n")),
            format!("[Project]({link}/panel.toml), [scenario]({link}/test.scenario)"),
        ];
        Self {
            title: title.to_owned(),
            section: section.join("\n\n"),
        }
    }

    fn link(&self) -> String {
        let anchor = self.title.to_lowercase().replace(' ', "-");
        let anchor = anchor.replace(|c: char| !c.is_alphanumeric() && c != '-', "");
        format!("[{}](#{anchor})", self.title)
    }
}

/// The lines of the trace without their times.
fn frames(folder: &Path) -> Vec<String> {
    let mut flags = vec!["--trace"];
    flags.extend(is_updating().then_some("--update"));
    let outcome = play(&folder.join("test.scenario"), &flags).passed();
    let mut frames = Vec::new();
    for line in outcome.stdout.lines().filter(|line| line.contains("  AA ")) {
        let frame = line.split_once("  ").unwrap().1.to_owned();
        let is_routine = frame.ends_with(": done") || frame.ends_with("  started");
        if !is_routine && !frames.contains(&frame) && frames.len() < MAX_FRAMES {
            frames.push(frame);
        }
    }
    assert!(!frames.is_empty(), "{folder:?}: {}", outcome.stderr);
    frames
}

fn page() -> String {
    let mut entries: Vec<Entry> = fs::read_dir(in_repository("examples/gallery"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
        .map(|folder| Entry::read(&folder))
        .collect();
    entries.sort_by_key(|entry| entry.title.to_lowercase());
    let links: Vec<String> = entries.iter().map(Entry::link).collect();
    let sections: Vec<String> = entries.into_iter().map(|entry| entry.section).collect();
    let (links, sections) = (links.join(" ·\n"), sections.join("\n\n"));
    format!("{INTRODUCTION}\n{links}\n\n{sections}\n")
}

#[test]
fn the_gallery_page_is_up_to_date() {
    let (path, page) = (in_repository("docs/gallery.md"), page());
    if is_updating() {
        fs::write(&path, &page).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == page,
        "docs/gallery.md is stale; run scripts/gallery"
    );
}
