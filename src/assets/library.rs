//! The converted files of one project, in memory and on disk.

use std::io::{self, BufWriter, Read};
use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use tempfile::NamedTempFile;

use super::disk_cache::{DiskCache, Fingerprint, Fingerprinter};
use super::environment::megabytes;
use super::mapped::Mapped;
use super::{
    Album, AssetError, Assets, Conversion, Environment, FilmId, Limits, PictureId, SoundReader,
    decode, gif, probe_video,
};
use crate::assets::dictionary::{self, Dictionary};
use crate::assets::identity::Identity;
use crate::assets::{File, Found, Source};
use crate::file_system::page_size;
use crate::gfx::{Face, Film, FontBytes, Picture, Size};
use crate::lru::Lru;
use crate::panics::guard;
use crate::protocol::Refusal;

/// The largest font file.
const MAX_FONT_BYTES: u64 = 64 << 20;

/// The part of a mapped picture that counts twice: about one 800x480 page.
const WEIGHTED_BYTES: usize = 768 << 10;

/// What a mapped picture counts against the cache's limit. It is cheap to map again, so memory is
/// better spent on those that must be decoded. But a long strip must stay while it scrolls.
fn mapped_cost(picture: &Picture) -> usize {
    let bytes = picture.bytes().next_multiple_of(page_size());
    bytes.saturating_add(bytes.min(WEIGHTED_BYTES))
}

struct PictureEntry {
    file: File,
    conversion: Conversion,
    /// Its fingerprint and size. `None` for a file under the media folder.
    prepared: Option<(Fingerprint, Size)>,
}

/// The pictures and fonts of one project.
pub struct Library {
    entries: Vec<PictureEntry>,
    ids: HashMap<(File, Conversion), PictureId>,
    faces: HashMap<File, (Fingerprint, FontBytes)>,
    films: Vec<(Fingerprint, Arc<Film>)>,
    dictionary: Option<Fingerprint>,
    ready: Lru<Fingerprint, Arc<Picture>>,
    fingerprinter: Fingerprinter,
    disk: Option<DiskCache>,
    /// Why the disk cache cannot be used, if one is configured.
    disk_error: Option<io::Error>,
    limits: Limits,
    is_preview: bool,
    pub identity: Identity,
}

impl Library {
    pub fn new(source: &Source, environment: &Environment) -> Self {
        let root = environment.cache.as_ref();
        let disk = root.map(|root| DiskCache::open(root, source));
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
            fingerprinter: Fingerprinter::default(),
            disk,
            disk_error,
            limits: environment.limits,
            is_preview: matches!(source, Source::Preview { .. }),
            identity: Identity::default(),
        }
    }

    /// Takes a picture in, converting it unless that was done before.
    pub fn add_picture(
        &mut self,
        Found { file, metadata }: Found,
        conversion: Conversion,
    ) -> Result<PictureId, AssetError> {
        let key = (file, conversion);
        if let Some(id) = self.ids.get(&key) {
            return Ok(*id);
        }
        let file = key.0.clone();
        self.identity.add_with_metadata(&file, metadata.as_ref());
        let mut prepared = None;
        if !matches!(file, File::Media(_)) {
            let print = self
                .fingerprinter
                .of(&file, metadata.as_ref(), &conversion)?;
            let size = match self.disk.as_ref().and_then(|disk| disk.size(print)) {
                Some(size) => size,
                None => self.get_or_convert(&file, conversion, print)?.size(),
            };
            prepared = Some((print, size));
        }
        let id = PictureId(self.entries.len());
        self.entries.push(PictureEntry {
            file,
            conversion,
            prepared,
        });
        self.ids.insert(key, id);
        Ok(id)
    }

    pub fn size(&self, id: PictureId) -> Option<Size> {
        self.entries.get(id.0)?.prepared.map(|(_, size)| size)
    }

    fn get_or_convert(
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
        // The project was checked with the size in the file's name.
        let cached = self.disk.as_ref().and_then(|disk| {
            let size = disk.size(print)?;
            from_disk(disk.get(print)?).filter(|(_, picture)| picture.size() == size)
        });
        let (cost, picture) = match cached {
            Some(cached) => cached,
            None => {
                let decoded = decode::decode(file, conversion, megabytes(self.limits.decode_mb))?;
                let bytes: &[u8] = bytemuck::cast_slice(decoded.words());
                self.store(file, print, Some(decoded.size()), bytes)
                    .and_then(from_disk)
                    .unwrap_or((decoded.bytes(), decoded))
            }
        };
        let picture = Arc::new(picture);
        self.ready.insert(print, picture.clone(), cost);
        Ok(picture)
    }

    fn cached(&self, print: Fingerprint) -> Option<Mapped> {
        self.disk.as_ref()?.get(print)
    }

    /// Writes a converted file to the disk cache, and maps it.
    /// Media files stay out of the disk cache: their number has no limit, and flash wears out.
    fn store(
        &mut self,
        file: &File,
        print: Fingerprint,
        size: Option<Size>,
        contents: impl Read,
    ) -> Option<Mapped> {
        let is_media = matches!(file, File::Media(_));
        let disk = self.disk.as_mut().filter(|_| !is_media)?;
        if let Some(size) = size {
            disk.set_size(print, size);
        }
        disk.put(print, contents)
            .map_err(|error| self.disk_error = Some(error))
            .ok()
    }

    /// Takes a GIF in, converting all its frames unless that was done before.
    pub fn add_film(&mut self, file: &File, key: Option<[u8; 3]>) -> Result<FilmId, AssetError> {
        if matches!(file, File::Media(_)) {
            return Err(AssetError::MediaGif);
        }
        self.identity.add(file);
        let print = self.fingerprinter.of(file, None, &("film", key))?;
        if let Some(index) = self.films.iter().position(|(other, _)| *other == print) {
            return Ok(FilmId(index));
        }
        let from_disk = |mapped: Mapped| Film::from_words(Box::new(mapped));
        let film = match self.cached(print).and_then(from_disk) {
            Some(film) => film,
            None => from_disk(self.convert_film(file, key, print)?).ok_or(AssetError::NotAGif)?,
        };
        self.films.push((print, Arc::new(film)));
        Ok(FilmId(self.films.len() - 1))
    }

    /// Frames may outgrow memory, so without a usable cache they go to a temporary file.
    fn convert_film(
        &mut self,
        file: &File,
        key: Option<[u8; 3]>,
        print: Fingerprint,
    ) -> Result<Mapped, AssetError> {
        let limits = self.limits;
        let fill = |draft: NamedTempFile| {
            let convert = || gif::convert(file, key, limits, BufWriter::new(draft.as_file()));
            guard(convert).map_err(AssetError::Damaged)?.map(|()| draft)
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
    pub fn add_face(&mut self, file: File, index: usize) -> Result<Face, AssetError> {
        if let Some((_, bytes)) = self.faces.get(&file) {
            return Face::new(bytes.clone(), index).ok_or(AssetError::NotAFont);
        }
        self.identity.add(&file);
        let print = self.fingerprinter.of(&file, None, &"font")?;
        let length = file.open()?.seek(io::SeekFrom::End(0))?;
        if length > MAX_FONT_BYTES {
            return Err(AssetError::NotAFont);
        }
        let share = |mapped: Mapped| -> FontBytes { Arc::new(mapped.without_read_ahead()) };
        let cached = self
            .cached(print)
            .map(share)
            .filter(|bytes| (**bytes).as_ref().len() as u64 == length)
            .filter(|bytes| Face::new(bytes.clone(), index).is_some());
        let copy = || self.store(&file, print, None, file.open().ok()?).map(share);
        let bytes = match cached.or_else(copy) {
            Some(bytes) => bytes,
            None => {
                let mut bytes = Vec::new();
                file.open()?.read_to_end(&mut bytes)?;
                Arc::new(bytes)
            }
        };
        self.faces.insert(file, (print, bytes.clone()));
        Face::new(bytes, index).ok_or(AssetError::NotAFont)
    }

    /// Maps the dictionary from the disk cache, converting it unless that was done before.
    pub fn add_dictionary(&mut self, path: &Path) -> io::Result<Dictionary> {
        let file = File::Disk(path.to_owned());
        let print = self.fingerprinter.of(&file, None, &"pinyin")?;
        self.dictionary = Some(print);
        let from_disk = |mapped: Mapped| Dictionary::from_words(Box::new(mapped));
        if let Some(dictionary) = self.cached(print).and_then(from_disk) {
            return Ok(dictionary);
        }
        let words = dictionary::convert(file.open()?)?;
        self.store(&file, print, None, bytemuck::cast_slice::<u16, u8>(&words))
            .and_then(from_disk)
            .or_else(|| Dictionary::from_words(Box::new(words)))
            .ok_or_else(|| io::ErrorKind::InvalidData.into())
    }

    /// Ends loading: removes from the disk cache what the project no longer uses.
    pub fn finish(&mut self) {
        self.ids = HashMap::default();
        let prepared = self.entries.iter().filter_map(|entry| entry.prepared);
        let pictures = prepared.map(|(print, _)| print);
        // The saved project may be running, and still needs its files.
        if let Some(disk) = self.disk.as_mut().filter(|_| !self.is_preview) {
            let films = self.films.iter().map(|(print, _)| *print);
            let faces = self.faces.values().map(|(print, _)| *print);
            disk.keep_only(pictures.chain(films).chain(faces).chain(self.dictionary));
            disk.remove_old_projects();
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
            .and_then(|print| self.get_or_convert(&file, conversion, print))
            .map_err(|error| Refusal::Unreadable(format!("cannot use {file}: {error}")))
    }

    fn is_media(&self, id: PictureId) -> bool {
        let entry = self.entries.get(id.0);
        entry.is_some_and(|entry| matches!(entry.file, File::Media(_)))
    }

    fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal> {
        let (_, film) = self.films.get(id.0).ok_or(Refusal::NoProject)?;
        Ok(film.clone())
    }

    fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal> {
        let memory = megabytes(self.limits.decode_mb);
        Ok(Album::new(folder, conversion, memory))
    }

    fn probe_folder(&mut self, folder: &File) -> Result<(), Refusal> {
        folder.names().map(drop).map_err(|error| {
            Refusal::Unreadable(format!("cannot read the folder {folder}: {error}"))
        })
    }
}
