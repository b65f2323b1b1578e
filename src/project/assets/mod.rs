//! A project's pictures and fonts, converted once and kept within a memory limit.
//!
//! A small board cannot decode a PNG within a host's time-out. So each picture is
//! converted when the project loads, into a file of raw pixels that is mapped on use.

mod decode;
mod disk_cache;
mod error;
mod gif;
mod mapped;
mod photo;
mod pinyin;
mod sound;
mod video;

use std::io::{self, BufWriter, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use rustix::param::page_size;
use tempfile::NamedTempFile;

pub use decode::{Conversion, MAX_SIDE};
pub use disk_cache::forget_converted;
pub use error::AssetError;
pub use photo::{Album, Bookmark, Window};
pub use sound::SoundReader;
pub use video::probe_video;

use serde::{Deserialize, Serialize};

use self::disk_cache::{DiskCache, Fingerprint};
use self::mapped::Mapped;
use super::finder::Found;
use super::identity::Identity;
use super::{File, Source};
use crate::gfx::{Face, Film, FontBytes, Picture, Size};
use crate::lru::Lru;
use crate::protocol::Refusal;

/// The largest font file.
const MAX_FONT_BYTES: u64 = 64 << 20;

/// The part of a mapped picture that counts twice: about one 800x480 page.
const WEIGHTED_BYTES: usize = 768 << 10;

/// A picture of the project.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct PictureId(usize);

/// A GIF of the project.
#[derive(Clone, Copy, Debug, Default)]
pub struct FilmId(usize);

/// How the engine gets pictures without knowing where they are.
pub trait Assets {
    fn picture(&mut self, id: PictureId) -> Result<Arc<Picture>, Refusal>;

    fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal>;

    /// The photos in `folder`, if that can be read now.
    fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal>;

    /// Whether `file` is there now and starts as a WAV or MP3 should.
    fn probe_sound(&mut self, file: &File) -> Result<(), Refusal>;

    /// Whether `file` is there now and starts as a video should.
    fn probe_video(&mut self, file: &File) -> Result<(), Refusal>;
}

/// The `[limits]` table: how much memory pictures may take.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Limits {
    /// For all the pictures that are ready to draw.
    pub picture_cache_mb: u16,
    /// For decoding one file.
    pub decode_mb: u16,
    /// For the converted frames of one GIF, which lie on disk.
    pub gif_mb: u16,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            picture_cache_mb: if cfg!(target_pointer_width = "32") {
                4
            } else {
                8
            },
            decode_mb: 24,
            gif_mb: 64,
        }
    }
}

fn megabytes(count: u16) -> usize {
    usize::from(count).saturating_mul(1 << 20)
}

/// What a mapped picture counts against the cache's limit. It is cheap to map again, so memory is
/// better spent on those that must be decoded. But a long strip must stay while it scrolls.
fn mapped_cost(picture: &Picture) -> usize {
    let bytes = picture.bytes().next_multiple_of(page_size());
    bytes.saturating_add(bytes.min(WEIGHTED_BYTES))
}

/// Decodes one picture within the default limits, apart from any project.
pub fn decode_picture(file: &File) -> Result<Picture, AssetError> {
    let memory = megabytes(Limits::default().decode_mb);
    decode::decode(file, Conversion::default(), memory)
}

/// What loading a project needs to know about the board.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// Where converted files are kept. Without it, a picture that does not
    /// fit in memory is decoded again on each use.
    pub cache: Option<PathBuf>,
    /// What `media:` stands for.
    pub media: PathBuf,
    /// The pinyin dictionary, if it is not in the usual place.
    pub dictionary: Option<PathBuf>,
    pub limits: Limits,
}

struct Entry {
    file: File,
    conversion: Conversion,
    /// Both are unknown for a file under the media folder.
    prepared: Option<(Fingerprint, Size)>,
}

/// The pictures and fonts of one project.
pub struct Library {
    entries: Vec<Entry>,
    ids: HashMap<(File, Conversion), PictureId>,
    faces: HashMap<File, (Fingerprint, FontBytes)>,
    films: Vec<(Fingerprint, Arc<Film>)>,
    dictionary: Option<Fingerprint>,
    ready: Lru<Fingerprint, Arc<Picture>>,
    disk: Option<DiskCache>,
    /// Why the disk cache does not serve, if it should.
    disk_error: Option<io::Error>,
    limits: Limits,
    pub(super) identity: Identity,
}

impl Library {
    pub(super) fn new(source: &Source, environment: &Environment) -> Self {
        let disk = environment
            .cache
            .as_ref()
            .map(|root| DiskCache::open(root, source));
        let (disk, disk_error) = match disk.transpose() {
            Ok(disk) => (disk, None),
            Err(error) => (None, Some(error)),
        };
        Self {
            entries: Vec::new(),
            ids: HashMap::default(),
            faces: HashMap::default(),
            films: Vec::new(),
            dictionary: None,
            ready: Lru::new(megabytes(environment.limits.picture_cache_mb)),
            disk,
            disk_error,
            limits: environment.limits,
            identity: Identity::default(),
        }
    }

    /// Takes a picture in, converting it unless that was done before.
    pub(super) fn add_picture(
        &mut self,
        Found { file, metadata }: Found,
        conversion: Conversion,
    ) -> Result<PictureId, AssetError> {
        let key = (file, conversion);
        if let Some(id) = self.ids.get(&key) {
            return Ok(*id);
        }
        let file = key.0.clone();
        self.identity.add_as_seen(&file, metadata.as_ref());
        let mut prepared = None;
        if !matches!(file, File::Media(_)) {
            let print = Fingerprint::as_seen(&file, metadata.as_ref(), &conversion)?;
            let size = match self.disk.as_ref().and_then(|disk| disk.size(print)) {
                Some(size) => size,
                None => self.fetch(&file, conversion, print)?.size(),
            };
            prepared = Some((print, size));
        }
        let id = PictureId(self.entries.len());
        self.entries.push(Entry {
            file,
            conversion,
            prepared,
        });
        self.ids.insert(key, id);
        Ok(id)
    }

    pub(super) fn size(&self, id: PictureId) -> Option<Size> {
        self.entries.get(id.0)?.prepared.map(|(_, size)| size)
    }

    fn fetch(
        &mut self,
        file: &File,
        conversion: Conversion,
        print: Fingerprint,
    ) -> Result<Arc<Picture>, AssetError> {
        if let Some(picture) = self.ready.get(&print) {
            return Ok(picture);
        }
        let from_disk = |mapped: Mapped| {
            let picture = Picture::from_words(Box::new(mapped))?;
            Some((mapped_cost(&picture), picture))
        };
        let disk = self.disk.as_ref().filter(|disk| disk.size(print).is_some());
        let (cost, picture) = match disk.and_then(|disk| disk.get(print)).and_then(from_disk) {
            Some(cached) => cached,
            None => {
                let decoded = decode::decode(file, conversion, megabytes(self.limits.decode_mb))?;
                let bytes: &[u8] = bytemuck::cast_slice(decoded.words());
                self.keep(file, print, Some(decoded.size()), bytes)
                    .and_then(from_disk)
                    .unwrap_or((decoded.bytes(), decoded))
            }
        };
        let picture = Arc::new(picture);
        self.ready.insert(print, picture.clone(), cost);
        Ok(picture)
    }

    /// Media files stay out of the disk cache: there is no end to them, and flash wears.
    fn keep(
        &mut self,
        file: &File,
        print: Fingerprint,
        size: Option<Size>,
        contents: impl Read,
    ) -> Option<Mapped> {
        let disk = self
            .disk
            .as_mut()
            .filter(|_| !matches!(file, File::Media(_)))?;
        if let Some(size) = size {
            disk.note_size(print, size);
        }
        disk.put(print, contents)
            .map_err(|error| self.disk_error = Some(error))
            .ok()
    }

    /// Takes a GIF in, converting all its frames unless that was done before.
    pub(super) fn add_film(
        &mut self,
        file: &File,
        key: Option<[u8; 3]>,
    ) -> Result<FilmId, AssetError> {
        if matches!(file, File::Media(_)) {
            return Err(AssetError::MediaGif);
        }
        self.identity.add(file);
        let print = Fingerprint::of(file, &("film", key))?;
        if let Some(index) = self.films.iter().position(|(other, _)| *other == print) {
            return Ok(FilmId(index));
        }
        let from_disk = |mapped: Mapped| Film::from_words(Box::new(mapped));
        let cached = self.disk.as_ref().and_then(|disk| disk.get(print));
        let film = match cached.and_then(from_disk) {
            Some(film) => film,
            None => from_disk(self.convert_film(file, key, print)?).ok_or(AssetError::NotAGif)?,
        };
        self.films.push((print, Arc::new(film)));
        Ok(FilmId(self.films.len() - 1))
    }

    /// Frames may outgrow memory, so where the cache does not serve they go to a temporary file.
    fn convert_film(
        &mut self,
        file: &File,
        key: Option<[u8; 3]>,
        print: Fingerprint,
    ) -> Result<Mapped, AssetError> {
        let limits = self.limits;
        let fill = |draft: NamedTempFile| {
            gif::convert(file, key, limits, BufWriter::new(draft.as_file())).map(|()| draft)
        };
        if let Some(disk) = &self.disk {
            let draft = disk.draft().map_err(AssetError::Io).and_then(fill);
            match draft.and_then(|draft| Ok(disk.publish(print, draft)?)) {
                Err(AssetError::Io(error)) => self.disk_error = Some(error),
                outcome => return outcome,
            }
        }
        Ok(Mapped::open(fill(NamedTempFile::new()?)?.path())?)
    }

    /// The face is read from a copy, since the user may rewrite the file while it is mapped.
    pub(super) fn add_face(&mut self, file: File, index: usize) -> Result<Face, AssetError> {
        if let Some((_, bytes)) = self.faces.get(&file) {
            return Face::new(bytes.clone(), index).ok_or(AssetError::NotAFont);
        }
        self.identity.add(&file);
        let print = Fingerprint::of(&file, &"font")?;
        if file.open()?.seek(io::SeekFrom::End(0))? > MAX_FONT_BYTES {
            return Err(AssetError::NotAFont);
        }
        let cached = self.disk.as_ref().and_then(|disk| disk.get(print));
        let bytes: FontBytes =
            match cached.or_else(|| self.keep(&file, print, None, file.open().ok()?)) {
                Some(mapped) => Arc::new(mapped.without_read_ahead()),
                None => {
                    let mut bytes = Vec::new();
                    file.open()?.read_to_end(&mut bytes)?;
                    Arc::new(bytes)
                }
            };
        self.faces.insert(file, (print, bytes.clone()));
        Face::new(bytes, index).ok_or(AssetError::NotAFont)
    }

    /// Ends loading: removes from the disk cache what the project no longer uses.
    pub(super) fn finish(&mut self) {
        self.ids = HashMap::default();
        let pictures = self
            .entries
            .iter()
            .filter_map(|entry| Some(entry.prepared?.0));
        if let Some(disk) = &mut self.disk {
            let films = self.films.iter().map(|(print, _)| *print);
            let faces = self.faces.values().map(|(print, _)| *print);
            disk.keep_only(pictures.chain(films).chain(faces).chain(self.dictionary));
        }
    }

    /// Why converted files could not be kept on disk, if they could not.
    pub fn disk_error(&self) -> Option<&io::Error> {
        self.disk_error.as_ref()
    }
}

impl Assets for Library {
    fn probe_video(&mut self, file: &File) -> Result<(), Refusal> {
        probe_video(file).map_err(|error| {
            Refusal::Unreadable(format!("cannot play {file}: {error}; {}", error.cure()))
        })
    }

    fn probe_sound(&mut self, file: &File) -> Result<(), Refusal> {
        SoundReader::open(file).map(drop).map_err(|error| {
            Refusal::Unreadable(format!("cannot play {file}: {error}; {}", error.cure()))
        })
    }

    fn picture(&mut self, id: PictureId) -> Result<Arc<Picture>, Refusal> {
        let entry = self.entries.get(id.0).ok_or(Refusal::NoProject)?;
        if let Some(picture) = entry.prepared.and_then(|(print, _)| self.ready.get(&print)) {
            return Ok(picture);
        }
        let (file, conversion) = (entry.file.clone(), entry.conversion);
        let print = entry.prepared.map_or_else(
            || Fingerprint::of(&file, &conversion),
            |(print, _)| Ok(print),
        );
        print
            .map_err(AssetError::from)
            .and_then(|print| self.fetch(&file, conversion, print))
            .map_err(|error| Refusal::Unreadable(format!("cannot use {file}: {error}")))
    }

    fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal> {
        let (_, film) = self.films.get(id.0).ok_or(Refusal::NoProject)?;
        Ok(film.clone())
    }

    fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal> {
        Album::open(folder, conversion, megabytes(self.limits.decode_mb)).map_err(|error| {
            Refusal::Unreadable(format!("cannot read the folder {folder}: {error}"))
        })
    }
}

/// The first face of a font that a system package installed.
pub fn system_face(path: &Path) -> Result<Face, AssetError> {
    Face::new(Arc::new(Mapped::open(path)?.without_read_ahead()), 0).ok_or(AssetError::NotAFont)
}
