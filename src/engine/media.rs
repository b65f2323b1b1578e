//! What plays: one track, which is music or a video, and one effect over it.
//!
//! The engine only keeps the books. Its owner serves each [`Request`], and tells of a
//! clip's end with [`Engine::clip_ended`].

use serde::{Deserialize, Serialize};

use super::{Engine, Feed, Input, Output};
use crate::project::records::Sound;
use crate::project::{Actions, File};
use crate::protocol::{Opcode, Playback, RecordKey, Refusal};

/// Why the board cannot play each kind of media, if it cannot.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lacks {
    pub sound: Option<&'static str>,
    /// The camera too.
    pub video: Option<&'static str>,
}

/// Tells one playing of a clip from all others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ticket(u64);

/// A sound file to play.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clip {
    pub ticket: Ticket,
    pub file: File,
    pub repeat: bool,
}

/// A change to what plays. A track is always stopped before the next one starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    PlayEffect(Clip),
    StopEffect,
    PlayMusic(Clip),
    PlayVideo {
        feed: Feed,
        file: File,
        repeat: bool,
    },
    ShowCamera {
        feed: Feed,
        mirror: bool,
    },
    HideCamera,
    /// For the track, of either kind.
    Track(Playback),
}

/// How a clip came to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    /// By a command, or by another clip that took its place.
    Stopped,
    /// With the cause, for the log.
    Failed(String),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Playing {
    ticket: Ticket,
    key: RecordKey,
    on_end: Actions,
    repeat: bool,
    is_paused: bool,
}

/// What plays now.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Media {
    tickets: u64,
    effect: Option<Playing>,
    track: Option<Playing>,
}

impl Media {
    /// A ticket that no other clip has.
    pub fn ticket(&mut self) -> Ticket {
        // A snapshot may have given it any value.
        self.tickets = self.tickets.wrapping_add(1);
        Ticket(self.tickets)
    }
}

impl Engine {
    /// B8
    pub(super) fn play_effect(
        &mut self,
        key: RecordKey,
        sound: &Sound,
        repeat: bool,
    ) -> Result<(), Refusal> {
        let file = self.playable(sound)?;
        self.stop_effect();
        let ticket = self.media.ticket();
        self.media.effect = Some(Playing {
            ticket,
            key,
            on_end: sound.on_end,
            repeat,
            is_paused: false,
        });
        self.request(Request::PlayEffect(Clip {
            ticket,
            file,
            repeat,
        }));
        Ok(())
    }

    /// F9
    pub(super) fn play_music(
        &mut self,
        key: RecordKey,
        music: &Sound,
        repeat: bool,
    ) -> Result<(), Refusal> {
        let file = self.playable(music)?;
        let ticket = self.start_track(key, music.on_end, repeat);
        self.request(Request::PlayMusic(Clip {
            ticket,
            file,
            repeat,
        }));
        Ok(())
    }

    fn playable(&mut self, sound: &Sound) -> Result<File, Refusal> {
        if let Some(cause) = self.settings.lacks.sound {
            return Err(Refusal::Unavailable(cause));
        }
        let file = sound.file.clone().ok_or(Refusal::NoProject)?;
        self.assets.probe_sound(&file).map(|()| file)
    }

    /// Stops the track and books the next. The caller requests that it plays.
    pub(super) fn start_track(&mut self, key: RecordKey, on_end: Actions, repeat: bool) -> Ticket {
        self.stop_track();
        let ticket = self.media.ticket();
        self.media.track = Some(Playing {
            ticket,
            key,
            on_end,
            repeat,
            is_paused: false,
        });
        ticket
    }

    /// B9
    pub(super) fn stop_effect(&mut self) {
        if let Some(effect) = self.media.effect.take() {
            self.request(Request::StopEffect);
            self.tell_end(effect.key, Ending::Stopped);
        }
    }

    /// Stops the music or video, without its `on_end`.
    pub(super) fn stop_track(&mut self) {
        if let Some(track) = self.media.track.take() {
            self.request(Request::Track(Playback::Stop));
            self.close_video(track.ticket);
            self.tell_end(track.key, Ending::Stopped);
        }
    }

    /// F8
    pub(super) fn control_track(&mut self, playback: Playback) {
        if playback == Playback::Stop {
            self.stop_track();
        } else if let Some(track) = &mut self.media.track {
            track.is_paused = playback == Playback::Pause;
            self.request(Request::Track(playback));
        }
    }

    /// After a resume nothing plays. Starts the clips that repeat, and lets the others end.
    pub(super) fn restart_media(&mut self) {
        self.restart_camera();
        let all = [self.media.effect, self.media.track];
        let mut over = Vec::new();
        for playing in all.into_iter().flatten() {
            match self.request_again(playing).filter(|_| playing.repeat) {
                Some(request) => self.request(request),
                None => {
                    over.push(playing.ticket);
                    continue;
                }
            }
            if playing.is_paused {
                self.request(Request::Track(Playback::Pause));
            }
        }
        // Last, since `on_end` may start and stop clips.
        for ticket in over {
            self.clip_ended(ticket, Ending::Finished);
        }
    }

    fn request_again(
        &self,
        Playing {
            ticket,
            key,
            repeat,
            ..
        }: Playing,
    ) -> Option<Request> {
        let records = &self.project.records;
        let clip = |sound: &Sound| {
            let file = sound.file.clone()?;
            let clip = Clip {
                ticket,
                file,
                repeat,
            };
            self.settings.lacks.sound.is_none().then_some(clip)
        };
        match key.opcode {
            Opcode::SOUND => clip(records.sounds.find(key).ok()?).map(Request::PlayEffect),
            Opcode::MUSIC => clip(records.music.find(key).ok()?).map(Request::PlayMusic),
            _ => self.video_request(repeat),
        }
    }

    /// Takes the news that a clip ended by itself. One that was stopped meanwhile is ignored.
    ///
    /// `on_end` runs after a failure too, so that a bad clip cannot strand the user on its page.
    pub fn clip_ended(&mut self, ticket: Ticket, ending: Ending) {
        self.note(Input::ClipEnded(ticket));
        let Media { effect, track, .. } = &mut self.media;
        let take = |slot: &mut Option<Playing>| slot.take_if(|playing| playing.ticket == ticket);
        if let Some(ended) = take(effect).or_else(|| take(track)) {
            self.close_video(ticket);
            self.tell_end(ended.key, ending);
            self.run_actions(ended.on_end);
            self.run_arrival();
        }
    }

    /// Asks the owner for a change to what plays.
    pub(super) fn request(&mut self, request: Request) {
        self.outputs.push(Output::Media(request));
    }

    fn tell_end(&mut self, key: RecordKey, ending: Ending) {
        self.outputs.push(Output::ClipEnded { key, ending });
    }
}
