//! From a body to a [`Command`].

use super::{
    Align, Command, DateTime, ImageMode, Opcode, Playback, Power, RecordKey, Refusal,
    RegisterCommand, TextBox, Window,
};

/// The loudest volume.
pub const MAX_VOLUME: u8 = 0x30;

/// The number of curve channels.
pub const CHANNELS: usize = 4;

impl<'a> Command<'a> {
    /// Reads a body, checking all that can be checked without a project.
    pub fn parse(body: &'a [u8]) -> Result<Self, Refusal> {
        let mut args = Args { body, read: 0 };
        let opcode = Opcode(args.byte()?);
        let command = match opcode {
            Opcode::PICTURE | Opcode::SECOND_PICTURE => Self::Picture(args.record(opcode)?),
            Opcode::ERASE_PICTURE => Self::ErasePicture(args.byte()?),
            Opcode::TRANSLUCENT => Self::Translucent(args.byte()?),
            Opcode::IMAGE => {
                let _echoed = args.byte()?;
                Self::Image {
                    x: args.word()?,
                    y: args.word()?,
                    mode: args.choice(
                        "the mode",
                        [ImageMode::Opaque, ImageMode::Keyed, ImageMode::Alpha],
                    )?,
                    image: args.word()?,
                }
            }
            Opcode::SLIDESHOW => Self::Slideshow(args.byte()?),
            Opcode::STOP_SLIDESHOW => Self::StopSlideshow(args.byte()?),
            Opcode::GIF => Self::Gif(args.byte()?),
            Opcode::STOP_GIF => Self::StopGif(args.byte()?),
            Opcode::SLIDE_IN => Self::SlideIn(args.byte()?),
            Opcode::SCROLL => Self::Scroll(args.byte()?),
            Opcode::STOP_SCROLL => Self::StopScroll(args.byte()?),
            Opcode::HOLD => Self::Hold(args.flag("the buffer")?),
            Opcode::TEXT_BOX => Self::TextBox(text_box(&mut args)?),
            Opcode::QR => Self::Qr {
                id: args.byte()?,
                data: args.rest(),
            },
            Opcode::BAR => Self::Bar {
                id: args.byte()?,
                value: args.word()?,
            },
            Opcode::NEEDLE => Self::Needle {
                id: args.byte()?,
                angle: args.word()?,
            },
            Opcode::RING => Self::Ring {
                id: args.byte()?,
                start: args.word()?,
                sweep: args.word()?,
            },
            Opcode::SAMPLES => Self::Samples {
                channel: args.up_to("the channel", CHANNELS as u8 - 1)?,
                samples: args.words()?,
            },
            Opcode::CURVE => Self::Curve(args.byte()?),
            Opcode::POINT => Self::Point {
                id: args.byte()?,
                at: (!args.is_spent()).then(|| args.pair()).transpose()?,
            },
            Opcode::BUTTON => Self::Button(args.byte()?),
            Opcode::REMOVE_BUTTON => Self::RemoveButton(args.byte()?),
            Opcode::AREA => Self::Area(args.byte()?),
            Opcode::REMOVE_AREA => Self::RemoveArea(args.byte()?),
            Opcode::SLIDER | Opcode::RING_SLIDER => Self::Slider(args.record(opcode)?),
            Opcode::REMOVE_SLIDER => Self::RemoveSlider(args.record(Opcode::SLIDER)?),
            Opcode::REMOVE_RING_SLIDER => Self::RemoveSlider(args.record(Opcode::RING_SLIDER)?),
            Opcode::PAGER => Self::Pager(args.byte()?),
            Opcode::GALLERY => Self::Gallery(args.byte()?),
            Opcode::SWIPE => Self::Swipe(args.byte()?),
            Opcode::STOP_ALL => Self::StopAll(Opcode(args.byte()?)),
            Opcode::KEYPAD | Opcode::KEYBOARD => Self::OpenKeys(args.record(opcode)?),
            Opcode::CLOSE_KEYPAD => Self::CloseKeys(args.record(Opcode::KEYPAD)?),
            Opcode::CLOSE_KEYBOARD => Self::CloseKeys(args.record(Opcode::KEYBOARD)?),
            Opcode::CALIBRATE => args.bare(Self::Calibrate),
            Opcode::MACRO => Self::Macro(args.byte()?),
            Opcode::SELECT_REGISTER => Self::Register(RegisterCommand::Select(args.byte()?)),
            Opcode::WRITE_REGISTER => Self::Register(RegisterCommand::Write(args.byte()?)),
            Opcode::READ_REGISTER => {
                let _unused = args.byte()?;
                Self::Register(RegisterCommand::Read)
            }
            Opcode::INCREMENT => Self::Register(RegisterCommand::Increment(args.byte()?)),
            Opcode::DECREMENT => Self::Register(RegisterCommand::Decrement(args.byte()?)),
            Opcode::REGISTER_MACRO => Self::RegisterMacro {
                register: args.byte()?,
            },
            Opcode::SET_CLOCK => Self::SetClock(date_time(&mut args)?),
            Opcode::READ_CLOCK => args.bare(Self::ReadClock),
            Opcode::DIGITAL_CLOCK => Self::DigitalClock(args.byte()?),
            Opcode::ANALOG_CLOCK => Self::AnalogClock(args.byte()?),
            Opcode::WEEKDAY => Self::Weekday(args.byte()?),
            Opcode::BRIGHTNESS => Self::Brightness {
                level: args.byte()?,
            },
            Opcode::POWER => Self::Power(
                args.choice("the mode", [Power::Off, Power::On, Power::OffUntilTouched])?,
            ),
            Opcode::SOUND => {
                let (id, repeat) = args.track()?;
                Self::Sound { id, repeat }
            }
            Opcode::MUSIC => {
                let (id, repeat) = args.track()?;
                Self::Music { id, repeat }
            }
            Opcode::STOP_SOUND => args.bare(Self::StopSound),
            Opcode::VIDEO | Opcode::VIDEO_WINDOW => Self::Video {
                id: args.byte()?,
                window: (opcode == Opcode::VIDEO_WINDOW)
                    .then(|| window(&mut args))
                    .transpose()?,
            },
            Opcode::PLAYBACK => Self::Playback(args.choice(
                "the mode",
                [Playback::Stop, Playback::Pause, Playback::Resume],
            )?),
            Opcode::VOLUME => Self::Volume {
                level: args.up_to("the volume", MAX_VOLUME)?,
            },
            Opcode::CAMERA => Self::Camera(args.byte()?),
            Opcode::HIDE_CAMERA => Self::HideCamera(args.byte()?),
            Opcode::RESET => args.bare(Self::Reset),
            Opcode::PING => args.bare(Self::Ping),
            Opcode::VERSION => args.bare(Self::Version),
            _ if opcode.is_text() => Self::Text {
                record: args.record(opcode)?,
                text: args.rest(),
            },
            _ if opcode.is_glyph_text() => Self::GlyphText {
                record: args.record(opcode)?,
                text: args.rest(),
            },
            _ if opcode.is_shape() => Self::Shape(args.record(opcode)?),
            _ if opcode.is_user() => return Ok(Self::User(body)),
            _ => return Err(Refusal::UnknownOpcode(opcode)),
        };
        match args.rest().len() {
            0 => Ok(command),
            surplus => Err(Refusal::TooLong { surplus }),
        }
    }
}

fn text_box<'a>(args: &mut Args<'a>) -> Result<TextBox<'a>, Refusal> {
    const ALIGNS: [Align; 3] = [Align::Start, Align::Center, Align::End];
    let (font, top_left, bottom_right) = (args.byte()?, args.pair()?, args.pair()?);
    let (color, background, size) = (args.array()?, args.array()?, args.byte()?);
    let text_box = TextBox {
        font,
        top_left,
        bottom_right,
        color,
        size,
        align: args.choice("halign", ALIGNS)?,
        valign: args.choice("valign", ALIGNS)?,
        background: (!args.flag("transparent")?).then_some(background),
        text: args.rest(),
    };
    if size == 0 {
        return Err(Refusal::Invalid("the font size is 0".into()));
    }
    if bottom_right.0 < top_left.0 || bottom_right.1 < top_left.1 {
        return Err(Refusal::Invalid("x1, y1 lies before x0, y0".into()));
    }
    Ok(text_box)
}

fn date_time(args: &mut Args<'_>) -> Result<DateTime, Refusal> {
    // The weekday follows from the date.
    let [years_since_2000, month, day, hour, minute, second, _] = args.array()?;
    Ok(DateTime {
        years_since_2000,
        month,
        day,
        hour,
        minute,
        second,
    })
}

fn window(args: &mut Args<'_>) -> Result<Window, Refusal> {
    Ok(Window {
        x: args.word()?,
        y: args.word()?,
        width: args.word()?,
        height: args.word()?,
        repeat: args.byte()? & 1 != 0,
    })
}

/// A body that is being read from the front.
struct Args<'a> {
    body: &'a [u8],
    read: usize,
}

impl<'a> Args<'a> {
    fn is_spent(&self) -> bool {
        self.read == self.body.len()
    }

    fn too_short(&self) -> Refusal {
        Refusal::TooShort {
            length: self.body.len(),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Refusal> {
        let unread = &self.body[self.read..];
        let bytes = *unread.first_chunk().ok_or_else(|| self.too_short())?;
        self.read += N;
        Ok(bytes)
    }

    fn rest(&mut self) -> &'a [u8] {
        &self.body[std::mem::replace(&mut self.read, self.body.len())..]
    }

    fn byte(&mut self) -> Result<u8, Refusal> {
        self.array().map(|[byte]| byte)
    }

    fn word(&mut self) -> Result<u16, Refusal> {
        self.array().map(u16::from_be_bytes)
    }

    fn words(&mut self) -> Result<&'a [[u8; 2]], Refusal> {
        match self.rest().as_chunks() {
            (words, []) => Ok(words),
            _ => Err(self.too_short()),
        }
    }

    fn pair(&mut self) -> Result<(u16, u16), Refusal> {
        Ok((self.word()?, self.word()?))
    }

    fn record(&mut self, opcode: Opcode) -> Result<RecordKey, Refusal> {
        Ok(RecordKey::new(opcode, self.byte()?))
    }

    /// The number of a sound, and whether it repeats.
    fn track(&mut self) -> Result<(u8, bool), Refusal> {
        self.byte().map(|byte| (byte & 0x7F, byte & 0x80 != 0))
    }

    fn up_to(&mut self, what: &'static str, max: u8) -> Result<u8, Refusal> {
        match self.byte()? {
            value if value <= max => Ok(value),
            value => Err(Refusal::OutOfRange { what, value, max }),
        }
    }

    fn choice<T: Copy, const N: usize>(
        &mut self,
        what: &'static str,
        choices: [T; N],
    ) -> Result<T, Refusal> {
        Ok(choices[usize::from(self.up_to(what, N as u8 - 1)?)])
    }

    fn flag(&mut self, what: &'static str) -> Result<bool, Refusal> {
        self.choice(what, [false, true])
    }

    /// A command without parameters. Shipped hosts send one byte all the same.
    fn bare(&mut self, command: Command<'a>) -> Command<'a> {
        self.read = (self.read + 1).min(self.body.len());
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::{Status, hex};

    fn status(body: &str) -> Status {
        Command::parse(&hex::parse(body).unwrap()).map_or_else(|why| why.status(), |_| Status::Done)
    }

    #[test]
    fn words_are_read_high_byte_first() {
        let image = Command::Image {
            x: 0x0102,
            y: 0x0304,
            mode: ImageMode::Keyed,
            image: 0x0506,
        };
        assert_eq!(Command::parse(&[0x8F, 9, 1, 2, 3, 4, 1, 5, 6]), Ok(image));
    }

    #[test]
    fn a_bare_command_takes_one_surplus_byte_and_no_more() {
        for opcode in ["8B", "8D", "B9", "BD", "BE", "BF"] {
            assert_eq!(status(opcode), Status::Done);
            assert_eq!(status(&format!("{opcode} 00")), Status::Done);
            assert_eq!(status(&format!("{opcode} 00 00")), Status::Invalid);
        }
    }

    #[test]
    fn wrong_lengths_and_values_are_invalid() {
        for body in [
            "80",
            "80 00 00",
            "B0 00 01",
            "DF 00 01 02",
            "B2 00 01",
            "B2 04",
            "BC 03",
            "8E 02",
            "F7 31",
            "F8 03",
            "8C 01 01 01",
            "FA 00",
        ] {
            assert_eq!(status(body), Status::Invalid, "{body}");
        }
    }

    #[test]
    fn exactly_the_opcodes_with_a_name_are_known() {
        for opcode in (0..=255).map(Opcode).filter(|op| *op != Opcode::ICON) {
            let unknown = Command::parse(&[opcode.0]) == Err(Refusal::UnknownOpcode(opcode));
            assert_eq!(unknown, opcode.name() == "unknown command", "{opcode}");
        }
    }
}
