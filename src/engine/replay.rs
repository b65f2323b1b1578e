//! Draws the history's steps again with an edited project's records.

use std::rc::Rc;

use super::core::Core;
use super::history::renaming::Renaming;
use super::history::{History, Step};
use crate::layers::{Change, Depth, Output, SectionWriter, Sections, TrackedAssets};
use crate::project::Project;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Actions, CHANNELS, Command, RecordKey, Refusal, Value};
use crate::records::{Keys, SavedLayer};

/// Switches to an edited project, and shows the same page with the same values. The host is told nothing.
pub fn switch_project(core: &mut Core, project: Rc<Project>, assets: TrackedAssets) {
    core.cancel_presses();
    let mut history = core.history.take().unwrap_or_default();
    let earlier = core.project.clone();
    let (old, new) = (&earlier.directory, &project.directory);
    let renaming = Renaming { old, new };
    for (replaces, step) in &mut history.steps {
        renaming.apply(step);
        *replaces = step.replaces();
    }
    let shows_video = core.stack.get(Depth::VIDEO).is_some();
    let video = history.video.take().filter(|_| shows_video);
    let keys = save_keys(core);
    let (values, light) = (core.cx.values.clone(), core.light);
    core.replace_project(project.clone(), assets);

    // What came of ending the old project is true, and is passed on.
    let mut outputs = std::mem::take(&mut core.cx.outputs.queue);
    core.history.insert(History::default()).is_replaying = true;
    // A slider that is shown reads the volume and the registers.
    core.cx.values.volume = values.volume;
    for (_, step) in &history.steps {
        core.cx.values.registers = values.registers.clone();
        replay(core, step, &mut outputs);
    }
    core.history = Some(history);

    let (stack, cx) = (&mut core.stack, &mut core.cx);
    (cx.values, core.light) = (values, light);
    for channel in 0..CHANNELS {
        stack.notify(Change::Samples(channel as u8), cx);
    }
    stack.close(Depth::HOLD, cx);
    stack.close(Depth::KEYS, cx);
    if let Some((key, saved)) = keys {
        reopen_keys(core, renaming.key(key), &saved);
    }
    if let Some((key, window)) = video {
        let key = RecordKey::new(key.opcode, renaming.key(key).id);
        let value = window.map_or(Value::None, Value::Window);
        // Its record may be gone.
        let _ = core.run(Command::Show(key, value));
    }
    let is_request = |output: &Output| matches!(output, Output::WantPhoto(_) | Output::Media(_));
    outputs.extend(core.cx.outputs.queue.drain(..).filter(is_request));
    core.cx.outputs.queue = outputs;
}

/// Adds to `outputs` a refusal for each record that the edit has removed, for the log.
fn replay(core: &mut Core, step: &Step, outputs: &mut Vec<Output>) {
    match step {
        Step::Commands(bodies, registers) => {
            if let Some(registers) = registers {
                core.cx.values.registers.clone_from(registers);
            }
            for body in bodies {
                let outcome = parse_command(body).and_then(|command| core.run(command));
                if let Err(refusal @ Refusal::NoRecord(_)) = outcome {
                    let body = body.clone();
                    outputs.push(Output::StepRefused { body, refusal });
                }
            }
        }
        Step::Set(key, value) => {
            if let Some(layer) = core.stack.record_mut(*key) {
                layer.set_value(*value, &mut core.cx);
            }
        }
    }
    // A page's actions are a step of their own.
    core.cx.outputs.after_input = Actions::default();
}

/// The record of the open keypad or keyboard, and its section. No step holds what has been typed.
fn save_keys(core: &Core) -> Option<(RecordKey, Vec<u8>)> {
    let (layer, mut writer) = (core.stack.get(Depth::KEYS)?, SectionWriter::new(usize::MAX));
    layer.save(&mut writer);
    Some((layer.id().record?, writer.finish().ok()?.concat()))
}

fn reopen_keys(core: &mut Core, key: RecordKey, saved: &[u8]) {
    if core.project.records.get::<Keys>(key).is_some()
        && let Ok(record) = core.project.records.find(key)
        && let Some(section) = Sections::new(saved).into_iter().flatten().next()
        && let Ok(Some(layer)) = record.restore(SavedLayer::new(key, section, &[]), &mut core.cx)
    {
        core.stack.add(layer, &mut core.cx);
    }
}
