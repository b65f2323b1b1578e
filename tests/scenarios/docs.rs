//! The pages lead somewhere, and the tests that they name exist.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::in_repository;

/// Every file with this extension, at any depth.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|other| other == extension) {
            found.push(path);
        }
    }
    found
}

/// A page without its blocks of code.
fn prose(page: &Path) -> String {
    let text = fs::read_to_string(page).unwrap();
    text.split("```").step_by(2).collect()
}

/// The anchor that GitHub gives a line, if that is a heading.
fn anchor(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim();
    let kept = title.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
    Some(kept.to_lowercase().replace(' ', "-"))
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut pages = files(&in_repository("docs"), "md");
    pages.push(in_repository("README.md"));
    let mut broken = Vec::new();
    for page in &pages {
        for rest in prose(page).split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.with_file_name(file),
            };
            let has_heading = || {
                prose(&target)
                    .lines()
                    .filter_map(anchor)
                    .any(|a| a == heading)
            };
            let is_good = target.exists() && (heading.is_empty() || has_heading());
            if !is_good && !link.contains("://") {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_test_that_backs_a_promise_exists() {
    let mut functions = HashSet::new();
    for folder in ["src", "tests"] {
        for file in files(&in_repository(folder), "rs") {
            let text = fs::read_to_string(file).unwrap();
            let names = text.split("fn ").filter_map(|rest| rest.split_once('('));
            functions.extend(names.map(|(name, _)| name.to_owned()));
        }
    }
    let page = prose(&in_repository("docs/reliability.md"));
    // A test's name is a sentence, and so longer than any key of the config.
    let is_test = |word: &&str| {
        word.matches('_').count() > 3 && word.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let mut named: Vec<_> = page.split('`').skip(1).step_by(2).filter(is_test).collect();
    assert!(!named.is_empty());
    named.retain(|name| !functions.contains(*name));
    assert!(named.is_empty(), "{named:#?}");
}
