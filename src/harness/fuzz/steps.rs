//! Commands, touches and time against the engine.
//!
//! A display that is fed only damage must equal the picture, and a refusal must change nothing.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;

use super::bench::Bench;
use super::tape::Tape;
use crate::engine::{
    Ending, Engine, Feed, Input, Now, Output, Request, Saved, Settings, Ticket, Touch, TouchSource,
    UpdateNews,
};
use crate::gfx::{Canvas, Color, Frame, Point, Size};
use crate::project::Loaded;
use crate::protocol::hex::Hex;
use crate::protocol::levetop::encode_event;

/// The most steps of one input.
const MAX_STEPS: usize = 64;

// The low four bits of a step's first byte. Any other value is a listed command.
const RAW: u8 = 6;
const VARIED: u8 = 7;
pub const DOWN: u8 = 8;
pub const MOVE: u8 = 9;
pub const UP: u8 = 10;
pub const TAP: u8 = 11;
pub const WAIT: u8 = 12;
pub const OTHER: u8 = 13;
const CANCEL: u8 = 14;

/// In a step's first byte: the display is busy, so the damage piles up.
const BUSY: u8 = 0x80;

/// In a step's first byte: the display still reads the screen during the next step.
const LENT: u8 = 0x40;

/// An engine, and what its owner would keep.
pub struct Player<'a> {
    pub engine: Engine,
    commands: &'a [Vec<u8>],
    display: Canvas,
    lent: Option<Arc<Canvas>>,
    feeds: Vec<Feed>,
    tickets: Vec<Ticket>,
    /// Whether its state is one that the engine made itself. Any other need only be harmless.
    is_intact: bool,
}

/// The moment of an uptime.
pub fn at(uptime: Duration) -> Now {
    let system = Timestamp::UNIX_EPOCH + uptime;
    Now { uptime, system }
}

impl<'a> Player<'a> {
    pub fn new(engine: Engine, commands: &'a [Vec<u8>]) -> Self {
        Self {
            display: Canvas::new(engine.view_size(), Color::WHITE),
            engine,
            commands,
            lent: None,
            feeds: Vec::new(),
            tickets: Vec::new(),
            is_intact: true,
        }
    }

    /// Starts a project other than the specimen.
    pub fn start(loaded: Loaded) -> Self {
        let mut engine = Engine::new(Settings::default(), Saved::default(), Now::default());
        engine.load(loaded.project, loaded.library);
        Self::new(engine, &[])
    }

    /// Looks for panics alone from now on.
    pub fn damaged(mut self) -> Self {
        self.is_intact = false;
        self
    }

    pub fn play(&mut self, steps: &[u8]) {
        let mut tape = Tape(steps);
        for _ in 0..MAX_STEPS {
            if tape.is_spent() {
                break;
            }
            let tag = tape.byte();
            self.step(tag & 0x0F, &mut tape);
            self.serve();
            if tag & BUSY == 0 {
                self.present(tag & LENT != 0);
            }
        }
        self.present(false);
    }

    fn step(&mut self, kind: u8, tape: &mut Tape<'_>) {
        let point = |tape: &mut Tape<'_>| Point::new(tape.byte().into(), (tape.byte() / 2).into());
        match kind {
            RAW => self.execute(tape.piece()),
            VARIED => {
                let head = self.listed(tape).iter().take(2);
                self.execute(&head.chain(tape.piece()).copied().collect::<Vec<_>>());
            }
            DOWN => self.touch(Touch::Down(point(tape))),
            MOVE => self.touch(Touch::Move(point(tape))),
            UP => self.touch(Touch::Up),
            CANCEL => self.cancel(tape.byte()),
            TAP => {
                self.touch(Touch::Down(point(tape)));
                self.touch(Touch::Up);
            }
            WAIT => self.wait(Duration::from_micros(u64::from(tape.byte()).pow(3) * 5)),
            OTHER => self.other(tape),
            _ => self.execute(self.listed(tape)),
        }
    }

    /// Loses the finger, a key or both.
    fn cancel(&mut self, which: u8) {
        match which % 4 {
            0 => self.engine.handle(Input::CancelHotkey("button")),
            1 => self.engine.handle(Input::CancelPresses),
            _ => self.touch(Touch::Cancel),
        }
    }

    /// The rarer inputs.
    fn other(&mut self, tape: &mut Tape<'_>) {
        let (kind, value) = (tape.byte() % 12, tape.byte());
        let mut far = || Point::new((tape.word() as i16).into(), (tape.word() as i16).into());
        let engine = &mut self.engine;
        match kind {
            0 => engine.handle(Input::Hotkey(
                ["button", "area"][usize::from(value & 1)],
                value & 2 == 0,
            )),
            1 => engine.handle(Input::Touch(TouchSource::Program, Touch::Down(far()))),
            2 => engine.handle(Input::Touch(TouchSource::Program, Touch::Move(far()))),
            3 => (self.tickets.pop().into_iter())
                .for_each(|ticket| engine.handle(Input::ClipEnded(ticket, Ending::Finished))),
            4 => engine.show_update(match value {
                0..=100 => UpdateNews::Working(value),
                _ => UpdateNews::Installed,
            }),
            5 if value < 64 => engine.show_test_pattern(None, Duration::from_millis(500)),
            6 => self.wait(Duration::from_secs(u64::from(value).pow(3))),
            _ => {
                for Feed { ticket, size, .. } in self.feeds.iter().rev().take(2) {
                    let size = Size::new(size.width.min(64), size.height.min(48));
                    let words = Box::new(vec![u16::from(value) * 257; size.area()]);
                    engine.deliver_frame(*ticket, Frame::new(words, size, size.width as usize));
                }
            }
        }
    }

    fn listed(&self, tape: &mut Tape<'_>) -> &'a [u8] {
        let index = usize::from(tape.byte()) % self.commands.len().max(1);
        self.commands.get(index).map_or(&[], Vec::as_slice)
    }

    fn touch(&mut self, touch: Touch) {
        self.engine.handle(Input::Touch(TouchSource::Device, touch));
    }

    fn wait(&mut self, time: Duration) {
        let now = self.engine.uptime() + time;
        self.engine.advance(at(now));
        let is_stuck = self.engine.deadline().is_some_and(|due| due <= now);
        assert!(!is_stuck, "a deadline that never passes");
    }

    /// Runs a command. Only a refusal is checked here.
    pub fn execute(&mut self, body: &[u8]) {
        self.serve();
        let state = |engine: &Engine| joined(engine.snapshot());
        let before = self.is_intact.then(|| state(&self.engine));
        if let Some((refusal, before)) = self.engine.execute(body).refusal.zip(before) {
            let is_same = state(&self.engine) == before && self.engine.take_outputs().is_empty();
            assert!(is_same, "{} left a trace, though {refusal}", Hex(body));
        }
    }

    /// Does what the engine asks of its owner.
    fn serve(&mut self) {
        let mut outputs = self.engine.take_outputs();
        while let Some(output) = outputs.pop() {
            match output {
                Output::Event(event) => assert!(!encode_event(&event).is_empty()),
                Output::WantPhoto(request) => {
                    self.engine.deliver_photo(request.serve(drop));
                    outputs.extend(self.engine.take_outputs());
                }
                Output::Media(Request::PlayEffect(clip) | Request::PlayMusic(clip)) => {
                    self.tickets.push(clip.ticket);
                }
                Output::Media(
                    Request::PlayVideo { feed, .. } | Request::ShowCamera { feed, .. },
                ) => {
                    // The owner makes room for frames of this size.
                    assert!(feed.size.area() > 0 && self.engine.size().holds(feed.size));
                    self.tickets.push(feed.ticket);
                    self.feeds.push(feed);
                }
                _ => {}
            }
        }
    }

    /// Feeds the display as the presenter does, and compares it with the whole picture.
    fn present(&mut self, keeps_screen: bool) {
        let (damage, finished) = (self.engine.take_damage(), self.engine.finished_screen());
        for area in damage.rects() {
            assert!(self.display.bounds().covers(*area), "damage off the screen");
            match &finished {
                Some(screen) => self.display.copy_from(screen, *area),
                None => self.engine.compose(*area, &mut self.display),
            }
        }
        if self.is_intact {
            let picture = self.engine.screenshot();
            assert!(self.display == picture, "a change without damage");
            let is_finished = finished.as_ref().is_none_or(|screen| **screen == picture);
            assert!(is_finished, "the finished screen lacks an overlay");
        }
        self.lent = finished.filter(|_| keeps_screen);
    }
}

/// A snapshot's bytes, or `None` for a state that is too large to save. Any other failure is a fault.
pub fn joined(snapshot: postcard::Result<Vec<Cow<'_, [u8]>>>) -> Option<Vec<u8>> {
    match snapshot {
        Ok(parts) => Some(parts.concat()),
        Err(postcard::Error::SerializeBufferFull) => None,
        Err(error) => panic!("the state cannot be saved: {error}"),
    }
}

pub fn run(bench: &Bench, input: &[u8]) {
    let engine = bench.engine(Saved::default(), Now::default());
    Player::new(engine, &bench.commands).play(input);
}

/// A frame of video, a drag, a tap and some time: something for any record to answer.
pub const EXERCISE: [u8; 17] = [
    OTHER, 7, 9, DOWN, 100, 50, MOVE, 30, 120, WAIT, 20, UP, WAIT, 70, TAP, 160, 190,
];

pub fn seeds(bench: &Bench) -> anyhow::Result<Vec<Vec<u8>>> {
    let seed = |index| [&[0, index as u8][..], &EXERCISE].concat();
    Ok((0..bench.commands.len()).map(seed).collect())
}
