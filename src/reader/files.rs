//! The kinds of value that name a file.

use super::context::Context;
use crate::assets::{
    AssetError, Conversion, File, FilmId, Found, PictureId, SoundReader, probe_video,
};
use crate::gfx::Face;
use crate::protocol::Opcode;
use crate::text_file::fields::{Context as _, Kind, Schema, Value, schema};

/// A kind of value that is written as a path.
pub trait FileKind {
    type Loaded;

    /// The cure for a missing file whose name has no extension, if that is a usual mistake.
    const CURE_FOR_NAME: Option<&'static str> = None;

    /// Checks or converts the file that the path names.
    fn load(&self, found: Found, context: &mut Context<'_>) -> Result<Self::Loaded, AssetError>;
}

impl<K: FileKind> Kind<Context<'_>> for K {
    type Output = K::Loaded;

    fn wanted(&self) -> String {
        "a path in quotes".into()
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        schema::text()
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<K::Loaded> {
        let written = value.get_ref().as_str()?;
        let found = match context.finder.find(written) {
            Ok(found) => found,
            Err(error) => {
                let cure = K::CURE_FOR_NAME.filter(|_| !written.contains('.'));
                let cure = cure.map_or(error.cure, str::to_owned);
                return context.refuse(value.span(), error.message, cure);
            }
        };
        match self.load(found, context) {
            Ok(loaded) => Some(loaded),
            Err(error) => {
                let message = format!("cannot use {written:?}: {error}");
                context.refuse(value.span(), message, error.cure().into())
            }
        }
    }
}

/// A sound or video file: the opcode that plays it, and the function that checks it. A file under
/// the media folder is not checked, since its card may be inserted later.
pub struct Clip(Opcode, fn(&File) -> Result<(), AssetError>);

/// A file in one of the containers that `paneld-video` reads.
pub const VIDEO_FILE: Clip = Clip(Opcode::VIDEO, probe_video);

/// WAV or MP3.
pub const SOUND_FILE: Clip = Clip(Opcode::SOUND, |file| SoundReader::open(file).map(drop));

impl FileKind for Clip {
    type Loaded = File;

    fn load(&self, found: Found, context: &mut Context<'_>) -> Result<File, AssetError> {
        let key = (self.0, found.file.clone());
        if !matches!(found.file, File::Media(_)) && !context.clips.contains(&key) {
            self.1(&found.file)?;
            context.clips.insert(key);
        }
        Ok(found.file)
    }
}

/// A picture file.
#[derive(Clone, Copy, Default)]
pub struct PictureFile(pub Conversion);

impl FileKind for PictureFile {
    type Loaded = PictureId;

    fn load(&self, found: Found, context: &mut Context<'_>) -> Result<PictureId, AssetError> {
        context.library.add_picture(found, self.0)
    }
}

/// A GIF file, with the colour that becomes clear.
pub struct GifFile(pub Option<[u8; 3]>);

impl FileKind for GifFile {
    type Loaded = FilmId;

    fn load(&self, found: Found, context: &mut Context<'_>) -> Result<FilmId, AssetError> {
        context.library.add_film(&found.file, self.0)
    }
}

/// A folder that is only read when it plays.
pub struct Folder;

impl FileKind for Folder {
    type Loaded = File;

    fn load(&self, found: Found, _: &mut Context<'_>) -> Result<File, AssetError> {
        if !matches!(found.file, File::Media(_)) {
            found.file.names().map(drop)?;
        }
        Ok(found.file)
    }
}

/// A font file, with the number of a face in it.
pub struct FontFile(pub(super) usize);

impl FileKind for FontFile {
    type Loaded = Face;

    const CURE_FOR_NAME: Option<&'static str> = Some(
        "fonts are not found by name; copy a .ttf or .otf file into the project and give its path",
    );

    fn load(&self, found: Found, context: &mut Context<'_>) -> Result<Face, AssetError> {
        // Records that share a face then share its cached glyphs.
        let key = (found.file, self.0);
        if let Some(face) = context.faces.get(&key) {
            return Ok(face.clone());
        }
        let face = context.library.add_face(key.0.clone(), self.0)?;
        context.faces.insert(key, face.clone());
        Ok(face)
    }
}
