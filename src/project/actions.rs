//! Turning written actions into commands, and checking that macros end.

use std::collections::{HashMap, HashSet};

use toml::Spanned;

use super::{Project, cures};
use crate::protocol::levetop::frame::MAX_BODY;
use crate::protocol::levetop::parse_command;
use crate::protocol::{Actions, Command, MAX_DEPTH, MAX_STEPS, Opcode, RecordKey, hex};
use crate::records::MAX_NAME;
use crate::text_file::fault::{Fault, Faults, Span};
use crate::text_file::spelling::Speller;

/// The body of each written action. One that is at fault is left empty.
///
/// An action that names one of the `unread` records is no mistake of its own.
pub(super) fn resolve(
    project: &Project,
    written: &[Vec<Spanned<String>>],
    unread: &HashSet<String>,
    faults: &mut Faults,
) -> Vec<Vec<Vec<u8>>> {
    let mut resolve = |action: &Spanned<String>| {
        let text = action.get_ref();
        body(project, text, &mut faults.speller).unwrap_or_else(|(message, cure)| {
            if !readings(text).any(|(name, _)| unread.contains(name)) {
                faults.push(Fault::error(action.span(), message, cure));
            }
            Vec::new()
        })
    };
    written
        .iter()
        .map(|list| list.iter().map(&mut resolve).collect())
        .collect()
}

/// Each way to split an action into a name and a value. A name may have spaces too.
fn readings(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let spaces = text.match_indices(' ').take(MAX_NAME);
    std::iter::once((text, "")).chain(spaces.map(|(at, _)| (&text[..at], &text[at + 1..])))
}

/// Fails with a message and its cure.
fn body(project: &Project, text: &str, speller: &mut Speller) -> Result<Vec<u8>, (String, String)> {
    let directory = &project.directory;
    let mut named =
        readings(text).filter_map(|(name, value)| Some((name, directory.key(name)?, value)));
    let body = if let Some((name, key, value)) = named.next() {
        project.command(name, value).or_else(|error| {
            let other = named.find_map(|(name, _, value)| project.command(name, value).ok());
            let cure = || cures::bad_value(project, name, key, value);
            other.ok_or_else(|| (error.to_string(), cure()))
        })?
    } else {
        // A word such as "face" is hex by chance.
        let is_word = text.bytes().all(|byte| byte.is_ascii_alphabetic());
        let body = hex::parse(text).ok();
        body.filter(|body| !body.is_empty() && (!is_word || parse_command(body).is_ok()))
            .ok_or_else(|| cures::unknown_action(project, text, speller))?
    };
    if body.len() > MAX_BODY {
        let message = format!("this action is over the limit of {MAX_BODY} bytes");
        return Err((message, "shorten it".into()));
    }
    let command = parse_command(&body).map_err(|refusal| {
        let message = format!("this action is neither a name nor a command: {refusal}");
        (message, cures::bad_command(project, &body, &refusal))
    })?;
    match command.record() {
        Some(key) if !directory.contains(key) && !command.may_stop_all() => Err((
            format!("this action needs {key}, and there is no such record"),
            cures::missing_record(project, key),
        )),
        _ => Ok(body),
    }
}

/// How much running a macro takes.
#[derive(Clone, Copy, Default)]
struct Cost {
    depth: usize,
    steps: usize,
}

/// Finds macros that call themselves or exceed the limits. What a register
/// chooses is known only when it runs, so the engine checks the limits again.
pub(super) struct MacroCheck<'a> {
    project: &'a Project,
    written: &'a [Vec<Spanned<String>>],
    faults: &'a mut Faults,
    /// `None` for a macro that is at fault, or calls one that is.
    costs: HashMap<u8, Option<Cost>>,
    callers: Vec<u8>,
}

impl<'a> MacroCheck<'a> {
    pub fn run(project: &'a Project, written: &'a [Vec<Spanned<String>>], faults: &'a mut Faults) {
        let mut check = Self {
            project,
            written,
            faults,
            costs: HashMap::new(),
            callers: Vec::new(),
        };
        for id in 0..=u8::MAX {
            check.cost(id);
        }
    }

    fn cost(&mut self, id: u8) -> Option<Cost> {
        if let Some(known) = self.costs.get(&id) {
            return *known;
        }
        self.callers.push(id);
        let cost = self.add_up(id);
        self.callers.pop();
        self.costs.insert(id, cost);
        cost
    }

    fn add_up(&mut self, id: u8) -> Option<Cost> {
        let Ok(actions @ Actions(Some(list))) = self.project.records.macro_actions(id) else {
            return Some(Cost::default());
        };
        let mut total = Cost { depth: 1, steps: 0 };
        let bodies = self.project.steps(actions);
        for (body, action) in bodies.iter().zip(self.written.get(list)?) {
            let inner = match parse_command(body) {
                Ok(Command::Macro(callee)) => self.call(callee, action.span())?,
                Ok(Command::Reset) => self.call(0, action.span())?,
                _ => Cost::default(),
            };
            total = Cost {
                depth: total.depth.max(inner.depth + 1),
                steps: total.steps + 1 + inner.steps,
            };
            let limit = match total {
                Cost { depth, .. } if depth > MAX_DEPTH => format!("macros {MAX_DEPTH} deep"),
                Cost { steps, .. } if steps > MAX_STEPS => format!("{MAX_STEPS} steps in all"),
                _ => continue,
            };
            let message = format!("{} exceeds the limit of {limit}", self.label(id));
            let cure = "let the host send it as several commands";
            self.faults.push(Fault::error(action.span(), message, cure));
            return None;
        }
        Some(total)
    }

    fn call(&mut self, callee: u8, span: Span) -> Option<Cost> {
        let Some(first) = self.callers.iter().position(|caller| *caller == callee) else {
            return self.cost(callee);
        };
        let cycle = self.callers[first..].iter().chain([&callee]);
        let cycle = Vec::from_iter(cycle.map(|id| self.label(*id)));
        let message = format!("these macros form a cycle: {}", cycle.join(" -> "));
        self.faults
            .push(Fault::error(span, message, "remove one of the calls"));
        None
    }

    fn label(&self, id: u8) -> String {
        let key = RecordKey::new(Opcode::MACRO, id);
        match self.project.directory.name(key) {
            Some(name) => format!("macro {name:?}"),
            None => format!("macro {id}"),
        }
    }
}
