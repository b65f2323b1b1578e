//! Sound effects and music (opcodes B8 and F9).

use std::sync::Arc;

use super::record::{Record, Show};
use crate::assets::File;
use crate::layers::{Clip, Context, Depth, Request, Ticket};
use crate::protocol::{Actions, Opcode, Refusal, Value};
use crate::reader::{Fields, SOUND_FILE};

/// `[[sound]]` and `[[music]]`
pub struct Sound {
    /// `None` only in a project that is at fault.
    file: Option<File>,
    on_end: Actions,
    is_music: bool,
}

pub fn sound(fields: &mut Fields<'_, '_>) -> Sound {
    Sound {
        file: fields.try_required("file", SOUND_FILE),
        on_end: fields.actions("on_end"),
        is_music: fields.state.opcode == Opcode::MUSIC,
    }
}

impl Sound {
    /// The request that plays it from its start, if the board can.
    pub fn request(&self, ticket: Ticket, repeat: bool, cx: &Context) -> Option<Request> {
        let can_play = cx.settings.missing_media.sound.is_none();
        let file = self.file.clone().filter(|_| can_play)?;
        let clip = Clip {
            ticket,
            file,
            repeat,
        };
        Some(match self.is_music {
            true => Request::PlayMusic(clip),
            false => Request::PlayEffect(clip),
        })
    }
}

impl Record for Sound {
    fn show(self: Arc<Self>, show: Show<'_>, cx: &mut Context) -> Result<(), Refusal> {
        if let Some(cause) = cx.settings.missing_media.sound {
            return Err(Refusal::Unavailable(cause));
        }
        let file = self.file.as_ref().ok_or(Refusal::NoProject)?;
        cx.assets.probe_sound(file)?;
        if self.is_music {
            show.stack.close(Depth::VIDEO, cx);
        }
        let repeat = show.value == Value::Repeat(true);
        let ticket = cx.start_clip(show.key, self.on_end, repeat);
        cx.outputs.play(self.request(ticket, repeat, cx));
        Ok(())
    }
}
