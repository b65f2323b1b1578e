//! Which file each picture, GIF and sound number stands for.
//!
//! No document says how the vendor's tool numbers its files. Lines of the ini that name files are
//! used if there are any, and the files' own names otherwise.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};

use super::Hints;
use super::ini::{Base, Content, Line, to_ascii_forms};
use super::names::slug;
use super::notes::{Note, NoteKind};
use crate::gfx::{Size, Transparency};

/// The files in and under the ini's folder. A conversion sees no others.
pub trait Files {
    /// Their paths from that folder, separated by `/`.
    fn paths(&self) -> &[String];

    /// Decodes the picture at this index of [`Files::paths`], or says why it cannot be.
    fn picture_info(&self, index: usize) -> Result<PictureInfo, String>;
}

/// What a conversion must know of a picture.
#[derive(Clone, Copy, Debug)]
pub struct PictureInfo {
    pub size: Size,
    pub transparency: Transparency,
}

/// Each kind of file has numbers of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    Picture,
    Gif,
    Sound,
    Music,
    Video,
}

impl FileKind {
    const ALL: [Self; 5] = [
        Self::Picture,
        Self::Gif,
        Self::Sound,
        Self::Music,
        Self::Video,
    ];

    /// The kind that a path's extension shows.
    pub fn of(path: &str) -> Option<Self> {
        Some(match extension(path).as_str() {
            "bmp" | "png" | "jpg" | "jpeg" => Self::Picture,
            "gif" => Self::Gif,
            "wav" => Self::Sound,
            "mp3" => Self::Music,
            "mp4" => Self::Video,
            _ => return None,
        })
    }

    /// What one is called in a note.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Picture => "picture",
            Self::Gif => "GIF",
            Self::Sound => "WAV",
            Self::Music => "MP3",
            Self::Video => "video",
        }
    }

    /// Where its copies go in the project.
    pub fn folder(self) -> &'static str {
        match self {
            Self::Picture => "pictures",
            Self::Gif => "gifs",
            Self::Sound => "sounds",
            Self::Music => "music",
            Self::Video => "videos",
        }
    }
}

/// A numbered file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Asset {
    /// Its index in [`Files::paths`].
    pub source: usize,
    /// Its path in the project, made only of characters that need no escaping anywhere.
    pub target: String,
    /// The ASCII words of its name, which may be none.
    pub words: String,
}

/// Every numbered file, or the reason why a number has none.
pub struct Catalog<'a> {
    pub files: &'a dyn Files,
    numbered: BTreeMap<(FileKind, u16), Result<Asset, String>>,
    /// The kinds whose files the ini does not name.
    unlisted: Vec<FileKind>,
}

impl<'a> Catalog<'a> {
    /// Numbers the files, with a note for each line that names one and each kind that none names.
    pub fn new(
        files: &'a dyn Files,
        lines: &[Line],
        base: Base,
        hints: &Hints,
        notes: &mut Vec<Note>,
    ) -> Self {
        let mut catalog = Self {
            files,
            numbered: BTreeMap::new(),
            unlisted: Vec::new(),
        };
        let finder = PathMatcher::new(files.paths());
        for kind in FileKind::ALL {
            let listed = lines.iter().filter_map(|line| match &line.content {
                Content::Setting { key, value } if FileKind::of(value) == Some(kind) => {
                    Some((line.number, key, value))
                }
                _ => None,
            });
            let mut next = None;
            for (line, key, path) in listed {
                let number = number_in_key(key, base).or(next).unwrap_or(0);
                next = Some(number.saturating_add(1));
                notes.push(catalog.list(kind, number, line, finder.find(path)));
            }
            if next.is_none() {
                catalog.unlisted.push(kind);
                catalog.scan(kind, hints, notes);
            }
        }
        catalog
    }

    /// The file with this number.
    pub fn get(&self, kind: FileKind, number: u16) -> Result<&Asset, String> {
        let noun = kind.noun();
        match self.numbered.get(&(kind, number)) {
            Some(Ok(asset)) => Ok(asset),
            Some(Err(reason)) => Err(format!("{noun} {number} is missing: {reason}")),
            None if !self.unlisted.contains(&kind) => Err(format!(
                "the ini names {noun} files, but none as number {number}; add it, or remove them all to have files numbered by their names"
            )),
            None => Err(format!(
                "no file is {noun} {number}; put one beside the ini, with that number at the start of its name"
            )),
        }
    }

    /// The files that were found, by kind and number.
    pub fn assets(&self) -> impl Iterator<Item = (FileKind, u16, &Asset)> {
        self.numbered
            .iter()
            .filter_map(|(&(kind, number), asset)| Some((kind, number, asset.as_ref().ok()?)))
    }

    /// Where an asset lies in the ini's folder.
    pub fn path(&self, asset: &Asset) -> &str {
        let path = self.files.paths().get(asset.source);
        path.map_or("", String::as_str)
    }

    /// Decodes a picture or a GIF's first frame.
    pub fn picture_info(&self, asset: &Asset) -> Result<PictureInfo, String> {
        self.files
            .picture_info(asset.source)
            .map_err(|reason| format!("cannot use {}: {reason}", self.path(asset)))
    }

    fn list(&mut self, kind: FileKind, number: u16, line: usize, found: PathMatch<'_>) -> Note {
        let noun = kind.noun();
        let Entry::Vacant(entry) = self.numbered.entry((kind, number)) else {
            let text = format!("an earlier line names {noun} {number}, and that one is kept");
            return Note::new(line, NoteKind::NotConverted, text);
        };
        let note = match &found {
            Ok((_, path)) => Note::new(
                line,
                NoteKind::Inferred,
                format!("{noun} {number} is {path}"),
            ),
            Err(reason) => Note::new(line, NoteKind::NotConverted, reason),
        };
        entry.insert(found.map(|(source, path)| asset(kind, number, source, path)));
        note
    }

    fn scan(&mut self, kind: FileKind, hints: &Hints, notes: &mut Vec<Note>) {
        let folder = hints.pictures.as_deref();
        let within = folder
            .filter(|_| kind == FileKind::Picture)
            .map_or_else(Vec::new, parts);
        let paths = self.files.paths().iter().enumerate();
        let mut found: Vec<_> = paths
            .filter(|(_, path)| {
                FileKind::of(path) == Some(kind) && parts(path).starts_with(&within)
            })
            .map(|(source, path)| (number_in_name(path), source, path))
            .collect();
        if found.is_empty() {
            if !within.is_empty() {
                let text =
                    "the folder that --pictures names has none; name it from the ini's folder";
                notes.push(Note::new(None, NoteKind::NotConverted, text));
            }
            return;
        }
        found.sort_by_cached_key(|(number, _, path)| (number.is_none(), *number, parts(path)));
        let by_order = hints.by_order || found.iter().all(|(number, ..)| number.is_none());
        let noun = kind.noun();
        let rule = if by_order {
            "from 0, in the order of their names"
        } else {
            "by the number that starts each name; --by-order counts them instead"
        };
        let text = format!("the ini lists no {noun} files, so they are numbered {rule}");
        notes.push(Note::new(None, NoteKind::Inferred, text));
        for (place, (own, source, path)) in (0..=u16::MAX).zip(found) {
            let Some(number) = by_order.then_some(place).or(own) else {
                let text = format!("{path} has no number at the start of its name");
                notes.push(Note::new(None, NoteKind::NotConverted, text));
                continue;
            };
            let mut entry = Ok(asset(kind, number, source, path));
            if self.numbered.contains_key(&(kind, number)) {
                let reason = format!(
                    "{path} shares its number with another file; rename one, or choose a folder with --pictures"
                );
                notes.push(Note::new(None, NoteKind::NotConverted, &reason));
                entry = Err(reason);
            }
            self.numbered.insert((kind, number), entry);
        }
    }
}

/// A file's index and path.
type PathMatch<'a> = Result<(usize, &'a str), String>;

/// Finds what a Windows path names, once the folder has moved to another computer.
struct PathMatcher<'a> {
    by_name: HashMap<String, Vec<Candidate<'a>>>,
}

struct Candidate<'a> {
    index: usize,
    path: &'a str,
    parts: Vec<String>,
}

impl<'a> PathMatcher<'a> {
    fn new(paths: &'a [String]) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for (index, path) in paths.iter().enumerate() {
            let parts = parts(path);
            let name = parts.last().cloned().unwrap_or_default();
            let same_name = by_name.entry(name).or_default();
            same_name.push(Candidate { index, path, parts });
        }
        Self { by_name }
    }

    /// The file whose path ends most like `written`.
    fn find(&self, written: &str) -> PathMatch<'a> {
        let wanted = parts(written);
        let similarity = |file: &&Candidate<'_>| {
            let pairs = file.parts.iter().rev().zip(wanted.iter().rev());
            let shared = pairs.take_while(|(own, wanted)| own == wanted).count();
            let has_same_case = file_name(file.path) == file_name(written);
            (shared, shared == file.parts.len(), has_same_case)
        };
        let same_name = wanted.last().and_then(|name| self.by_name.get(name));
        let same_name = || same_name.into_iter().flatten();
        let most = same_name().map(|file| similarity(&file)).max();
        let mut best = same_name().filter(|file| Some(similarity(file)) == most);
        match (best.next(), best.next()) {
            (Some(only), None) => Ok((only.index, only.path)),
            (Some(first), Some(second)) => Err(format!(
                "{written} could be {} or {}; remove one",
                first.path, second.path
            )),
            (None, _) => Err(format!(
                "{written} is not in or under the ini's folder; copy it there"
            )),
        }
    }
}

fn asset(kind: FileKind, number: u16, source: usize, path: &str) -> Asset {
    let name = file_name(path);
    let words = slug(&to_ascii_forms(
        name.rsplit_once('.').map_or(name, |(stem, _)| stem),
    ));
    let dash = if words.is_empty() { "" } else { "-" };
    let (folder, extension) = (kind.folder(), extension(path));
    Asset {
        source,
        target: format!("{folder}/{number:03}{dash}{words}.{extension}"),
        words,
    }
}

/// The names in a path, in the form in which two paths are compared.
fn parts(path: &str) -> Vec<String> {
    let path = to_ascii_forms(path).to_lowercase();
    let names = path.split(['/', '\\']);
    names
        .filter(|name| !matches!(*name, "" | "."))
        .map(String::from)
        .collect()
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn extension(path: &str) -> String {
    let extension = path.rsplit_once('.').map(|(_, extension)| extension);
    to_ascii_forms(extension.unwrap_or_default()).to_ascii_lowercase()
}

/// The number in a key such as `pic3`, `picture[3]` or `#03`.
fn number_in_key(key: &str, base: Base) -> Option<u16> {
    let id = key.split_once('#').and_then(|(_, id)| base.read(id.trim()));
    let mut runs = key.rsplit(|character: char| !character.is_ascii_digit());
    id.map(u16::from)
        .or_else(|| runs.find(|run| !run.is_empty())?.parse().ok())
}

/// The number in a name such as `0003_home.bmp`, `pic3.bmp` or `GIF3.gif`.
fn number_in_name(path: &str) -> Option<u16> {
    let name = to_ascii_forms(file_name(path)).to_lowercase();
    let rest = ["picture", "pic", "image", "img", "gif", "wav"]
        .iter()
        .find_map(|word| name.strip_prefix(word))
        .map_or(name.as_str(), |rest| {
            rest.trim_start_matches(['_', '-', ' '])
        });
    let mut runs = rest.split(|character: char| !character.is_ascii_digit());
    runs.next()?.parse().ok()
}
