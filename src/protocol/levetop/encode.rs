//! From a [`Command`] to a body. Actions, the journal and the history store commands in this form.

use crate::protocol::{Command, Opcode, RecordKey, RegisterCommand, Value};

/// The body that is read as `command`.
pub fn encode_command(command: Command<'_>) -> Vec<u8> {
    let body = |opcode: Opcode, rest: &[u8]| [&[opcode.0], rest].concat();
    match command {
        Command::Show(key, value) => show(key, value),
        Command::Remove(key) => body(key.opcode.remover().unwrap_or_default(), &[key.id as u8]),
        Command::StopAll(opcode) => body(Opcode::STOP_ALL, &[opcode.0]),
        Command::Hold(flag) => body(Opcode::HOLD, &[flag.into()]),
        Command::Samples { channel, samples } => {
            [&[Opcode::SAMPLES.0, channel], samples.as_flattened()].concat()
        }
        Command::Calibrate => body(Opcode::CALIBRATE, &[]),
        Command::Macro(id) => body(Opcode::MACRO, &[id]),
        Command::Register(command) => match command {
            RegisterCommand::Select(register) => body(Opcode::SELECT_REGISTER, &[register]),
            RegisterCommand::Write(value) => body(Opcode::WRITE_REGISTER, &[value]),
            RegisterCommand::Read => body(Opcode::READ_REGISTER, &[0]),
            RegisterCommand::Increment(register) => body(Opcode::INCREMENT, &[register]),
            RegisterCommand::Decrement(register) => body(Opcode::DECREMENT, &[register]),
        },
        Command::RegisterMacro(register) => body(Opcode::REGISTER_MACRO, &[register]),
        Command::SetClock(time) => {
            let date = [time.years_since_2000, time.month, time.day];
            let time = [time.hour, time.minute, time.second, 0];
            [&[Opcode::SET_CLOCK.0][..], &date, &time].concat()
        }
        Command::ReadClock => body(Opcode::READ_CLOCK, &[]),
        Command::Brightness(level) => body(Opcode::BRIGHTNESS, &[level]),
        Command::Power(power) => body(Opcode::POWER, &[power as u8]),
        Command::StopSound => body(Opcode::STOP_SOUND, &[]),
        Command::Playback(playback) => body(Opcode::PLAYBACK, &[playback as u8]),
        Command::Volume(level) => body(Opcode::VOLUME, &[level]),
        Command::Reset => body(Opcode::RESET, &[]),
        Command::Ping => body(Opcode::PING, &[]),
        Command::Version => body(Opcode::VERSION, &[]),
        Command::User(body) => body.to_vec(),
    }
}

fn show(key: RecordKey, value: Value<'_>) -> Vec<u8> {
    let head = [key.opcode.0, key.id as u8];
    let pair = |(x, y): (u16, u16)| (u32::from(x) << 16 | u32::from(y)).to_be_bytes();
    match value {
        Value::None => head.into(),
        Value::Text(bytes) | Value::Data(bytes) => [&head, bytes].concat(),
        Value::Number(number) => [head, number.to_be_bytes()].concat(),
        Value::Arc { start, sweep } => [&head[..], &pair((start, sweep))].concat(),
        Value::Place(at) => [&head[..], &pair(at)].concat(),
        Value::Image(at, mode) => {
            [&head[..], &pair(at), &[mode as u8], &key.id.to_be_bytes()].concat()
        }
        Value::TextBox(text) => {
            let corners = [pair(text.top_left), pair(text.bottom_right)].concat();
            let colors = [text.color, text.background.unwrap_or_default()].concat();
            let is_clear = text.background.is_none().into();
            let style = [text.size, text.align as u8, text.valign as u8, is_clear];
            [&head[..], &corners, &colors, &style, text.text].concat()
        }
        Value::Repeat(repeat) => vec![key.opcode.0, key.id as u8 | u8::from(repeat) << 7],
        Value::Window(window) => {
            let head = [Opcode::VIDEO_WINDOW.0, key.id as u8];
            let place = [(window.x, window.y), (window.width, window.height)].map(pair);
            [&head, place.as_flattened(), &[window.repeat.into()]].concat()
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::protocol::levetop::parse_command;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn every_command_is_read_back_as_it_was(
            rest in prop::collection::vec(prop_oneof![3 => 0..3u8, 1 => any::<u8>()], 24),
        ) {
            for body in (0..=u8::MAX).map(|opcode| [&[opcode], &rest[..]].concat()) {
                for command in (1..body.len()).flat_map(|length| parse_command(&body[..length])) {
                    let encoded = encode_command(command);
                    prop_assert_eq!(parse_command(&encoded), Ok(command));
                }
            }
        }
    }
}
