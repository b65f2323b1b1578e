//! The kinds of value that refer to something else: files and actions.

use super::schema::{self, Schema, json};
use super::{Context, FLAG, Fields, List, Number, Parse, RGB, STRING, Value};
use crate::gfx::{Face, Point, Rect};
use crate::project::actions::MAX_STEPS;
use crate::project::assets::{AssetError, Conversion, SoundReader, probe_video};
use crate::project::finder::Found;
use crate::project::{Actions, File, FilmId, PictureId};
use crate::protocol::Opcode;

/// A kind of value that is written as a path.
pub trait FileKind {
    type Taken;

    /// The cure for a name that is no file's and has no extension, if that is a usual mistake.
    const CURE_FOR_NAME: Option<&'static str> = None;

    /// Takes in the file that the path names.
    fn take(&self, found: Found, context: &mut Context<'_>) -> Result<Self::Taken, AssetError>;
}

impl<K: FileKind> Parse for K {
    type Output = K::Taken;

    fn wanted(&self) -> String {
        "a path in quotes".into()
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        schema::text()
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<K::Taken> {
        let written = value.get_ref().as_str()?;
        let found = match context.finder.find(written) {
            Ok(found) => found,
            Err(error) => {
                let cure = K::CURE_FOR_NAME.filter(|_| !written.contains('.'));
                let cure = cure.map_or(error.cure, str::to_owned);
                return context.refuse(value.span(), error.message, cure);
            }
        };
        match self.take(found, context) {
            Ok(taken) => Some(taken),
            Err(error) => {
                let message = format!("cannot use {written:?}: {error}");
                context.refuse(value.span(), message, error.cure())
            }
        }
    }
}

/// A file that is played, by its kind, and its check. One under the media folder may come later.
pub struct Clip(Opcode, fn(&File) -> Result<(), AssetError>);

/// A file in one of the containers that `paneld-video` reads.
pub const VIDEO_FILE: Clip = Clip(Opcode::VIDEO, probe_video);

/// WAV or MP3.
pub const SOUND_FILE: Clip = Clip(Opcode::SOUND, |file| SoundReader::open(file).map(drop));

impl FileKind for Clip {
    type Taken = File;

    fn take(&self, found: Found, context: &mut Context<'_>) -> Result<File, AssetError> {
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
    type Taken = PictureId;

    fn take(&self, found: Found, context: &mut Context<'_>) -> Result<PictureId, AssetError> {
        context.library.add_picture(found, self.0)
    }
}

/// A GIF file, with the colour that becomes clear.
pub struct GifFile(pub Option<[u8; 3]>);

impl FileKind for GifFile {
    type Taken = FilmId;

    fn take(&self, found: Found, context: &mut Context<'_>) -> Result<FilmId, AssetError> {
        context.library.add_film(&found.file, self.0)
    }
}

/// A folder that is only read when it plays.
pub struct Folder;

impl FileKind for Folder {
    type Taken = File;

    fn take(&self, found: Found, _: &mut Context<'_>) -> Result<File, AssetError> {
        if !matches!(found.file, File::Media(_)) {
            found.file.names().map(drop)?;
        }
        Ok(found.file)
    }
}

/// A font file, with the number of a face in it.
pub struct FontFile(usize);

impl FileKind for FontFile {
    type Taken = Face;

    const CURE_FOR_NAME: Option<&'static str> = Some(
        "fonts are not found by name; copy a .ttf or .otf file into the project and give its path",
    );

    fn take(&self, found: Found, context: &mut Context<'_>) -> Result<Face, AssetError> {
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

/// A list of actions.
pub struct ActionList;

impl Parse for ActionList {
    type Output = Actions;

    fn wanted(&self) -> String {
        format!(
            "a list of at most {MAX_STEPS} names and hex commands, such as [\"home\", \"B8 00\"]"
        )
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        schema::list(schema::text(), &(0..=MAX_STEPS))
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Actions> {
        let written = List(STRING, 0..=MAX_STEPS).parse(value, context)?;
        context.actions.push(written);
        Some(Actions(Some(context.actions.len() - 1)))
    }
}

/// One of the opcodes that share a table.
pub struct OneOf(pub &'static [Opcode]);

impl Parse for OneOf {
    type Output = Opcode;

    fn wanted(&self) -> String {
        let opcodes: Vec<_> = self.0.iter().map(|opcode| format!("0x{opcode}")).collect();
        format!("one of {}", opcodes.join(", "))
    }

    fn schema(&self, _: &mut Context<'_>) -> Schema {
        json!({ "enum": self.0.iter().map(|opcode| opcode.0).collect::<Vec<_>>() })
    }

    fn parse(&self, value: &Value<'_>, context: &mut Context<'_>) -> Option<Opcode> {
        Number(0..=u8::MAX)
            .parse(value, context)
            .map(Opcode)
            .filter(|opcode| self.0.contains(opcode))
    }
}

impl Fields<'_, '_> {
    /// Reads `opcode`, which may replace the table's usual one.
    pub fn choose_opcode(&mut self, choices: &'static [Opcode]) {
        self.opcode = self
            .optional("opcode", OneOf(choices))
            .unwrap_or(self.opcode);
    }

    /// Reads `key` and `dither`, and gives the kind that this table's pictures are read with.
    pub fn pictures(&mut self) -> PictureFile {
        self.pictures_like(PictureFile::default())
    }

    /// As [`Fields::pictures`], where the enclosing table gives the defaults.
    pub fn pictures_like(&mut self, PictureFile(outer): PictureFile) -> PictureFile {
        PictureFile(Conversion {
            key: self.optional("key", RGB).or(outer.key),
            dither: self.optional("dither", FLAG).unwrap_or(outer.dither),
            ..outer
        })
    }

    /// Reads `font_index`, and gives the kind that this table's font is read with.
    pub fn fonts(&mut self) -> FontFile {
        FontFile(self.optional("font_index", Number(0..=255)).unwrap_or(0))
    }

    /// Reads a list of actions, which may be absent.
    pub fn actions(&mut self, key: &'static str) -> Actions {
        self.optional(key, ActionList).unwrap_or_default()
    }

    /// Adds a picture to the record's extent, if its size is known.
    pub fn covers_picture(&mut self, picture: PictureId, at: Point) {
        if let Some(size) = self.context.library.size(picture) {
            self.covers(Rect::new(at, size));
        }
    }
}
