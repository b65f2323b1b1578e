//! From a body to a [`Command`].

use crate::gfx::Align;
use crate::protocol::{
    CHANNELS, Command, DateTime, ImageMode, Kind, MAX_VOLUME, Opcode, Playback, Power, RecordKey,
    Refusal, RegisterCommand, Takes, TextBox, Value, Window,
};

/// Reads a body, checking all that can be checked without a project.
pub fn parse_command(body: &[u8]) -> Result<Command<'_>, Refusal> {
    let mut args = Args { body, read: 0 };
    let opcode = Opcode(args.byte()?);
    let command = match opcode {
        Opcode::MACRO => Command::Macro(args.byte()?),
        Opcode::VIDEO_WINDOW => Command::Show(
            args.record(Opcode::VIDEO)?,
            Value::Window(window(&mut args)?),
        ),
        Opcode::STOP_ALL => Command::StopAll(match Opcode(args.byte()?) {
            Opcode::VIDEO_WINDOW => Opcode::VIDEO,
            other => other,
        }),
        Opcode::HOLD => Command::Hold(args.flag("the buffer")?),
        Opcode::SAMPLES => Command::Samples {
            channel: args.up_to("the channel", CHANNELS as u8 - 1)?,
            samples: args.words()?,
        },
        Opcode::CALIBRATE => args.bare(Command::Calibrate),
        Opcode::SELECT_REGISTER => Command::Register(RegisterCommand::Select(args.byte()?)),
        Opcode::WRITE_REGISTER => Command::Register(RegisterCommand::Write(args.byte()?)),
        Opcode::READ_REGISTER => {
            let _unused = args.byte()?;
            Command::Register(RegisterCommand::Read)
        }
        Opcode::INCREMENT => Command::Register(RegisterCommand::Increment(args.byte()?)),
        Opcode::DECREMENT => Command::Register(RegisterCommand::Decrement(args.byte()?)),
        Opcode::REGISTER_MACRO => Command::RegisterMacro(args.byte()?),
        Opcode::SET_CLOCK => Command::SetClock(date_time(&mut args)?),
        Opcode::READ_CLOCK => args.bare(Command::ReadClock),
        Opcode::BRIGHTNESS => Command::Brightness(args.byte()?),
        Opcode::POWER => Command::Power(
            args.choice("the mode", [Power::Off, Power::On, Power::OffUntilTouched])?,
        ),
        Opcode::STOP_SOUND => args.bare(Command::StopSound),
        Opcode::PLAYBACK => Command::Playback(args.choice(
            "the mode",
            [Playback::Stop, Playback::Pause, Playback::Resume],
        )?),
        Opcode::VOLUME => Command::Volume(args.up_to("the volume", MAX_VOLUME)?),
        Opcode::RESET => args.bare(Command::Reset),
        Opcode::PING => args.bare(Command::Ping),
        Opcode::VERSION => args.bare(Command::Version),
        _ if opcode.is_user() => return Ok(Command::User(body)),
        _ => match opcode.takes() {
            Some(takes) => show(opcode, takes, &mut args)?,
            None => {
                let (kind, _) = Kind::removed_by(opcode).ok_or(Refusal::UnknownOpcode(opcode))?;
                Command::Remove(args.record(kind.opcode())?)
            }
        },
    };
    match args.rest().len() {
        0 => Ok(command),
        surplus => Err(Refusal::TooLong { surplus }),
    }
}

fn show<'a>(opcode: Opcode, takes: Takes, args: &mut Args<'a>) -> Result<Command<'a>, Refusal> {
    const MODES: [ImageMode; 3] = [ImageMode::Opaque, ImageMode::Keyed, ImageMode::Alpha];
    let mut key = args.record(opcode)?;
    let value = match takes {
        Takes::Nothing => Value::None,
        Takes::Text => Value::Text(args.rest()),
        Takes::Data => Value::Data(args.rest()),
        Takes::Number => Value::Number(args.word()?),
        Takes::Arc => Value::Arc {
            start: args.word()?,
            sweep: args.word()?,
        },
        Takes::Place if args.is_spent() => Value::None,
        Takes::Place => Value::Place(args.pair()?),
        Takes::Image => {
            // The usual byte is only echoed. The id has two bytes, and comes last.
            let value = Value::Image(args.pair()?, args.choice("the mode", MODES)?);
            key.id = args.word()?;
            value
        }
        Takes::TextBox => Value::TextBox(text_box(args)?),
        Takes::Repeat => {
            let repeat = key.id & 0x80 != 0;
            key.id &= 0x7F;
            Value::Repeat(repeat)
        }
    };
    Ok(Command::Show(key, value))
}

fn text_box<'a>(args: &mut Args<'a>) -> Result<TextBox<'a>, Refusal> {
    const ALIGNS: [Align; 3] = [Align::Start, Align::Center, Align::End];
    let (top_left, bottom_right) = (args.pair()?, args.pair()?);
    let (color, background, size) = (args.array()?, args.array()?, args.byte()?);
    let text_box = TextBox {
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
    use crate::protocol::hex;
    use crate::protocol::levetop::Status;

    fn status(body: &str) -> Status {
        parse_command(&hex::parse(body).unwrap())
            .map_or_else(|why| Status::of_refusal(&why), |_| Status::Done)
    }

    #[test]
    fn words_are_read_high_byte_first() {
        let image = Command::Show(
            RecordKey::new(Opcode::IMAGE, 0x0506u16),
            Value::Image((0x0102, 0x0304), ImageMode::Keyed),
        );
        assert_eq!(parse_command(&[0x8F, 9, 1, 2, 3, 4, 1, 5, 6]), Ok(image));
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
    fn no_other_command_has_taken_the_opcode_of_a_kind() {
        for &opcode in Kind::ALL.iter().flat_map(|kind| kind.row().opcodes) {
            let body = [&[opcode.0][..], &[1; 32]].concat();
            let command = (1..32).find_map(|length| parse_command(&body[..length]).ok());
            let shown = command.and_then(|command| command.record());
            assert_eq!(shown.map(|key| key.opcode), Some(opcode));
        }
    }

    #[test]
    fn exactly_the_opcodes_with_a_name_are_known() {
        for opcode in (0..=255).map(Opcode).filter(|op| *op != Opcode::ICON) {
            let unknown = parse_command(&[opcode.0]) == Err(Refusal::UnknownOpcode(opcode));
            assert_eq!(unknown, opcode.name() == "unknown command", "{opcode}");
        }
    }
}
