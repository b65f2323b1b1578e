//! The JSON Schema, as an independent validator reads it.

use std::fs;

use crate::support::*;

/// The validator's verdict on some manifests.
fn validate(schema: &str, manifests: &[String]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("schema"), schema).unwrap();
    // Debian's module belongs to Debian's Python, which may not be the first on the PATH.
    let mut validator = command("/usr/bin/python3");
    validator.current_dir(&folder);
    validator.args(["-W", "ignore", "-m", "jsonschema", "schema"]);
    for (number, manifest) in manifests.iter().enumerate() {
        let json = serde_json::to_string(&manifest.parse::<toml::Table>().unwrap()).unwrap();
        fs::write(folder.path().join(number.to_string()), json).unwrap();
        validator.args(["-i", &number.to_string()]);
    }
    run(&mut validator)
}

fn schema() -> String {
    run(panelctl().arg("schema")).success()
}

#[test]
fn it_admits_every_project_of_the_repository() {
    for folder in ["examples", "tests/scenarios"] {
        let files = shipped(folder, "/panel.toml").into_iter();
        let manifests: Vec<_> = files
            .map(|file| fs::read_to_string(file).unwrap())
            .collect();
        validate(&schema(), &manifests).success();
    }
}

#[test]
fn it_marks_the_mistakes_that_check_refuses() {
    let text = "[[text]]\nid = 0\nat = [1, 2]\nsize = 9\ncolor = '#ffffff'\n";
    let clock = "[[analog_clock]]\nid = 0\ncenter = [9, 9]\nradius = 9\n";
    let schema = schema();
    for (records, complaint) in [
        (text.replace("color", "colour"), "'colour' was unexpected"),
        (text.replace("size = 9", ""), "'size' is a required"),
        (text.replace("= 9", "= 1025"), "maximum of 1024"),
        (text.replace("#ffffff", "white"), "'white' does not match"),
        (text.replace("[1, 2]", "[1]"), "too short"),
        (text.replace("[text]", "[txet]"), "'txet' was unexpected"),
        (format!("{text}align = 'top'"), "'top' is not one of"),
        (format!("{text}opcode = 0x80"), "128 is not one of"),
        (format!("{clock}hour = {{ width = 0 }}"), "minimum of 1"),
    ] {
        let project = Project::new(&records);
        project.check().failure(&["panel.toml"]);
        let manifest = fs::read_to_string(project.path("panel.toml")).unwrap();
        validate(&schema, &[manifest]).failure(&[complaint]);
    }
}

#[test]
fn a_new_project_links_a_copy_of_it() {
    let folder = tempfile::tempdir().unwrap();
    run(panelctl().arg("new").arg(folder.path())).success();
    let manifest = fs::read_to_string(folder.path().join("panel.toml")).unwrap();
    let link = manifest.lines().next().unwrap().strip_prefix("#:schema ");
    let linked = fs::read_to_string(folder.path().join(link.unwrap())).unwrap();
    assert_eq!(linked, schema());
    validate(&linked, &[manifest]).success();
}
