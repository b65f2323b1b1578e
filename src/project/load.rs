//! From a folder to a [`Project`], or to a report of all that is wrong with it.

use std::path::Path;
use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use super::actions::{self, MacroCheck};
use super::{Project, warnings};
use crate::assets::{Dictionary, Environment, Library, MANIFEST, Source, USUAL_DICTIONARY};
use crate::gfx::Size;
use crate::layers::{HoldMode, Screen};
use crate::protocol::WireEncoding;
use crate::reader::{
    COLOR, Context, FLAG, Fields, LENGTH, Nested, Number, Plain, Schema, integer, schema,
};
use crate::records::{self, Keys, Tables};
use crate::text_file;
use crate::text_file::fault::{Fault, Faults, Report};
use crate::text_file::fields::syntax_faults;

/// The version of `panel.toml` that this release reads.
const FORMAT: u32 = 1;

/// The most pixels of a screen: a few buffers of this size must fit in memory.
const MAX_SCREEN: Size = Size::new(3840, 2160);

const HOLD: Plain<HoldMode> = Plain {
    wanted: "true, false or \"buffer\"",
    schema: || schema::json!({ "anyOf": [{ "type": "boolean" }, { "enum": ["buffer"] }] }),
    parse: |value| match value.get_ref() {
        DeValue::Boolean(false) => Some(HoldMode::Off),
        DeValue::Boolean(true) => Some(HoldMode::Freeze),
        other => (other.as_str()? == "buffer").then_some(HoldMode::Buffer),
    },
};

const ENCODING: Plain<WireEncoding> = Plain {
    wanted: "the name of an encoding, such as \"utf-8\", \"gbk\" or \"big5\"",
    schema: || schema::json!({ "type": "string", "examples": ["utf-8", "gbk", "big5"] }),
    parse: |value| WireEncoding::for_label(value.get_ref().as_str()?),
};

/// A project that passed its checks.
pub struct Loaded {
    pub project: Project,
    pub library: Library,
    pub warnings: Report,
}

/// Reads and checks a project, and converts its pictures.
pub fn load(source: &Source, environment: &Environment) -> Result<Loaded, Report> {
    let text = manifest(source, environment)?;
    let report = |faults: Faults| Report::new(source.manifest_path(), &text, faults);
    let (root, errors) = DeTable::parse_recoverable(&text);
    if !errors.is_empty() {
        return Err(report(syntax_faults(&text, &errors).into()));
    }
    let mut context = Context::new(source, environment, json_schema);
    if let Some(format) = root.get_ref().get("format")
        && let Some(newer) = integer(format).filter(|found| *found > FORMAT.into())
    {
        let message =
            format!("the project has format {newer}, and this paneld reads format {FORMAT}");
        let fault = Fault::error(format.span(), message, "upgrade paneld");
        return Err(report(vec![fault].into()));
    }
    let mut project = Fields::read(root.get_ref(), 0..0, MANIFEST, &mut context, read_project);
    let Context {
        mut library,
        mut faults,
        actions: written,
        unread_names,
        ..
    } = context;
    project.actions = actions::resolve(&project, &written, &unread_names, &mut faults);
    project
        .records
        .resolve_above(&project.directory, &mut faults);
    MacroCheck::run(&project, &written, &mut faults);
    if faults.has_errors() {
        return Err(report(faults));
    }
    warnings::check_actions(&project, &library, &written, &mut faults);
    // An encoding without Chinese could carry none of the candidates.
    if project.records.all::<Keys>().any(|keys| keys.pinyin)
        && project.screen.encoding.encode("中，。").is_some()
    {
        project.dictionary = dictionary(&mut library, environment)
            .map_err(|fault| faults.push(fault))
            .ok()
            .map(Arc::new);
    }
    project.identity = library.identity.finish(&text, &project.actions);
    library.finish();
    Ok(Loaded {
        project,
        library,
        warnings: report(faults),
    })
}

/// The JSON Schema of `panel.toml`. Draft 7 is the newest that TOML editors all know.
pub fn json_schema() -> Schema {
    let (nowhere, environment) = (Source::Folder(Default::default()), Environment::default());
    let mut schema = Fields::describe(
        &mut Context::new(&nowhere, &environment, json_schema),
        read_project,
    );
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = format!("paneld's {MANIFEST}, format {FORMAT}").into();
    schema
}

/// Fails if a `display` is open and is too small for a project of this `size`.
pub fn check_fit(source: &Source, size: Size, display: Option<Size>) -> Result<(), Report> {
    match display {
        Some(display) if !display.holds(size) => Err(Report::single(
            source.manifest_path(),
            format!("the project is {size}, which is larger than the {display} display"),
            "change [screen] in the project, or `rotation` under [display] in the config",
        )),
        _ => Ok(()),
    }
}

/// Fails with a warning, since the keyboard works without it.
fn dictionary(library: &mut Library, environment: &Environment) -> Result<Dictionary, Fault> {
    let path = environment
        .dictionary
        .as_deref()
        .unwrap_or(Path::new(USUAL_DICTIONARY));
    library.add_dictionary(path).map_err(|error| {
        Fault::warning(
            None,
            format!("the keyboard offers Latin only: cannot use the dictionary {path:?}: {error}"),
            "install rime-data-pinyin-simp, set `dictionary` under [keyboard] in the config, or give the keyboard `pinyin = false`",
        )
    })
}

fn manifest(source: &Source, environment: &Environment) -> Result<String, Report> {
    let report =
        |message: String, cure: &str| Report::single(source.manifest_path(), message, cure);
    let file = source.find(MANIFEST, &environment.media).map_err(|error| {
        let cure = match source.find(&format!("{MANIFEST}.txt"), &environment.media) {
            Ok(_) => "an editor has saved it as panel.toml.txt; take the .txt off its name",
            Err(_) => "give the folder that holds it, or make a project with `panelctl new`",
        };
        report(error.message, cure)
    })?;
    let contents = file
        .open()
        .map_err(|error| report(error.to_string(), "check the file and its permissions"))?;
    let text = text_file::read(contents)
        .map_err(|error| report(error.to_string(), "then load it again"))?;
    match super::room::shortfall(&text) {
        Some(megabytes) => Err(report(
            format!("reading it takes about {megabytes} MB of memory, which is more than there is"),
            "remove the records that are not used",
        )),
        None => Ok(text),
    }
}

fn read_project(root: &mut Fields<'_, '_>) -> Project {
    root.try_required("format", Number(FORMAT..=FORMAT));
    let screen = root.required("screen", Nested("[screen]", read_screen));
    root.context.screen = screen.size;
    let mut tables = Tables {
        root,
        records: Default::default(),
        directory: Default::default(),
        places: Default::default(),
    };
    records::read(&mut tables);
    Project {
        screen,
        records: tables.records,
        directory: tables.directory,
        dictionary: None,
        identity: 0,
        actions: Vec::new(),
    }
}

fn read_screen(fields: &mut Fields<'_, '_>) -> Screen {
    let size = Size::new(
        fields.required("width", LENGTH),
        fields.required("height", LENGTH),
    );
    if size.area() > MAX_SCREEN.area() {
        let message = format!("a screen of {size} has more pixels than the limit, {MAX_SCREEN}");
        fields.refuse("width", message, "give the panel's size in pixels");
    }
    fields.context.antialias = fields.or("antialias", FLAG, true);
    Screen {
        size,
        background: fields.or_default("background", COLOR),
        encoding: fields.or_default("encoding", ENCODING),
        hold: fields.or_default("hold", HOLD),
    }
}
