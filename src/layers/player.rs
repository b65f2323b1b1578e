//! What plays: one track, which is music or a video, and one sound effect over it.
//!
//! This only keeps account. The engine's owner serves each [`Request`], and reports a clip's end.

use serde::{Deserialize, Serialize};

use super::{Ending, Output, Outputs, Request, Ticket};
use crate::protocol::{Actions, Playback, RecordKey};

/// One playing of a clip.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Playing {
    pub ticket: Ticket,
    pub key: RecordKey,
    pub on_end: Actions,
    pub repeat: bool,
    pub is_paused: bool,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Player {
    tickets: u64,
    pub effect: Option<Playing>,
    pub track: Option<Playing>,
    /// Photos have tickets of their own, since a resume asks for them again.
    #[serde(skip)]
    photo_tickets: u64,
}

impl Player {
    /// A ticket that no other clip has.
    pub fn ticket(&mut self) -> Ticket {
        // A snapshot may have given it any value.
        self.tickets = self.tickets.wrapping_add(1);
        Ticket(self.tickets)
    }

    pub fn photo_ticket(&mut self) -> u64 {
        self.photo_tickets += 1;
        self.photo_tickets
    }

    /// Stops it without its `on_end`.
    pub fn stop_effect(&mut self, outputs: &mut Outputs) {
        if let Some(Playing { key, .. }) = self.effect.take() {
            outputs.play([Request::StopEffect]);
            report_stop(key, outputs);
        }
    }

    /// A stop leaves out `on_end`. It also leaves a video's window for the caller to close.
    pub fn control_track(&mut self, playback: Playback, outputs: &mut Outputs) {
        let Some(track) = &mut self.track else { return };
        track.is_paused = playback == Playback::Pause;
        outputs.play([Request::Track(playback)]);
        if let Some(Playing { key, .. }) = self.track.take_if(|_| playback == Playback::Stop) {
            report_stop(key, outputs);
        }
    }

    /// Takes out a clip that has ended by itself. `None` if it was stopped meanwhile.
    pub fn end(&mut self, ticket: Ticket) -> Option<Playing> {
        let take = |slot: &mut Option<Playing>| slot.take_if(|playing| playing.ticket == ticket);
        take(&mut self.effect).or_else(|| take(&mut self.track))
    }
}

fn report_stop(key: RecordKey, outputs: &mut Outputs) {
    let ending = Ending::Stopped;
    outputs.push(Output::ClipEnded { key, ending });
}
