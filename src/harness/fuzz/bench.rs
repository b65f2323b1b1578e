//! What the inputs of one process share, so that each starts quickly.

use std::cell::RefCell;
use std::fs;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use tempfile::TempDir;

use crate::assets::{
    Album, Assets, Conversion, Environment, File, FilmId, Library, Limits, PictureId, Source,
};
use crate::engine::{Engine, Now, Saved, Settings};
use crate::gfx::{Film, Picture};
use crate::project::{self, Loaded, Project};
use crate::protocol::Refusal;
use crate::specimen;
use crate::text_file::fault::Report;

/// The specimen, on disk and loaded.
pub struct Bench {
    folder: TempDir,
    pub project: Rc<Project>,
    library: Shared,
    pub commands: Vec<Vec<u8>>,
}

impl Bench {
    pub fn new() -> anyhow::Result<Self> {
        let folder = TempDir::new()?;
        specimen::write(folder.path())?;
        let environment = Environment {
            dictionary: Some(folder.path().join("pinyin.yaml")),
            ..Environment::default()
        };
        let loaded = project::load(&Source::Folder(folder.path().into()), &environment)?;
        Ok(Self {
            folder,
            commands: specimen::commands(&loaded.project),
            project: Rc::new(loaded.project),
            library: Shared(Rc::new(RefCell::new(loaded.library))),
        })
    }

    /// A path in the specimen's folder. Its `panel.toml` has been read, and may be replaced.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a file there, and gives its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).expect("the temporary folder has room");
        self.path(name)
    }

    /// An engine that has just started the specimen.
    pub fn engine(&self, saved: Saved, now: Now) -> Engine {
        let mut engine = Engine::new(Settings::default(), saved, now);
        engine.load(self.project.clone(), self.library.clone());
        engine
    }

    /// A board with little memory, so that large pictures are refused and not slow.
    pub fn environment(&self) -> Environment {
        Environment {
            cache: None,
            media: self.path("photos"),
            dictionary: Some(self.path("pinyin.yaml")),
            limits: Limits {
                decode_mb: 1,
                gif_mb: 1,
                ..Limits::default()
            },
        }
    }

    /// The specimen's folder with another `panel.toml`.
    pub fn source(&self, manifest: impl AsRef<[u8]>) -> Source {
        self.write(crate::assets::MANIFEST, manifest);
        Source::Folder(self.folder.path().into())
    }

    /// Loads that.
    pub fn load(&self, manifest: impl AsRef<[u8]>) -> Result<Loaded, Report> {
        project::load(&self.source(manifest), &self.environment())
    }
}

/// One library for many engines.
#[derive(Clone)]
struct Shared(Rc<RefCell<Library>>);

impl Assets for Shared {
    fn picture(&mut self, id: PictureId) -> Result<Arc<Picture>, Refusal> {
        self.0.borrow_mut().picture(id)
    }

    fn is_media(&self, id: PictureId) -> bool {
        self.0.borrow().is_media(id)
    }

    fn probe_folder(&mut self, folder: &File) -> Result<(), Refusal> {
        self.0.borrow_mut().probe_folder(folder)
    }

    fn film(&mut self, id: FilmId) -> Result<Arc<Film>, Refusal> {
        self.0.borrow_mut().film(id)
    }

    fn album(&mut self, folder: &File, conversion: Conversion) -> Result<Album, Refusal> {
        self.0.borrow_mut().album(folder, conversion)
    }

    fn probe_sound(&mut self, file: &File) -> Result<(), Refusal> {
        self.0.borrow_mut().probe_sound(file)
    }

    fn probe_video(&mut self, file: &File) -> Result<(), Refusal> {
        self.0.borrow_mut().probe_video(file)
    }
}
