//! `panelctl header`.

use super::*;

/// A project with an area for each name, numbered from 0.
fn areas(names: &[&str]) -> Project {
    let area = |(id, name)| format!("{{ id = {id}, name = '{name}', at = [0, 0], size = [9, 9] }}");
    let areas: Vec<_> = names.iter().enumerate().map(area).collect();
    Project::new(&format!("area = [{}]", areas.join(", ")))
}

/// Expects the project's header to compile as C and C++, and each claim about it to hold.
#[track_caller]
fn assert_holds(project: &Project, claims: &[&str]) {
    project.write("ui.h", header_of(project.folder()));
    let check = |(index, claim)| format!("extern char claim{index}[{claim} ? 1 : -1];\n");
    let checks: String = claims.iter().enumerate().map(check).collect();
    let source = format!("#include \"ui.h\"\n#include \"ui.h\"\n{checks}");
    project.write("claims.c", source);
    for language in ["cc -std=c99", "c++ -std=c++11 -x c++"] {
        let line = format!("{language} -fsyntax-only claims.c");
        run(&mut compiler(&line, project.folder())).success();
    }
}

#[test]
fn it_names_records_registers_and_the_screen() {
    let project = Project::new(
        "text = [{ id = 7, name = 'status', opcode = 0xD1, at = [0, 0], size = 9, color = '#ffffff' }]
        image = [{ id = 65535, name = 'logo', file = 'a.png' }, { id = 1, file = 'a.png' }]
        slider = [{ id = 2, name = 'level', register = 9, at = [0, 0], size = [99, 9], direction = 'right', color = '#ffffff', track = '#000000' }]",
    );
    let claims = [
        "UI_STATUS == 0xD10007",
        "PANELD_OPCODE(UI_LOGO) == 0x8F && PANELD_ID(UI_LOGO) == 65535",
        "UI_LEVEL == 0x940002 && UI_LEVEL_REGISTER == 9",
        "UI_SCREEN_WIDTH == 160 && UI_SCREEN_HEIGHT == 120",
        "sizeof UI_SCREEN_ENCODING == sizeof \"UTF-8\"",
    ];
    assert_holds(&project.solid("a.png", [4, 4], RED), &claims);
}

#[test]
fn any_name_becomes_an_identifier_and_stays_inside_its_comment() {
    let names = [
        "2nd  fan-speed",
        "温度",
        "+",
        "*/ x /*",
        "a??/",
        "b\\",
        "c\u{202E}",
    ];
    let claims = [
        "UI_2ND_FAN_SPEED == 0xA20000",
        "UI_U6E29_U5EA6 == 0xA20001",
        "UI_U002B == 0xA20002",
        "UI_X + 1 == UI_A && UI_B + 1 == UI_C",
    ];
    assert_holds(&areas(&names), &claims);
}

#[test]
fn names_that_collide_are_all_listed_and_nothing_is_printed() {
    let project = areas(&["fan-on", "Fan on", "screen width"]);
    let outcome = run(panelctl().arg("header").arg(project.folder()));
    assert_eq!(outcome.stdout, "");
    outcome.failure(&[
        r#"UI_FAN_ON would be both area "fan-on" and area "Fan on""#,
        "UI_SCREEN_WIDTH would be both the screen's width and",
        "rename",
    ]);
}

#[test]
fn the_prefix_can_be_any_identifier_but_the_librarys() {
    let project = areas(&["go"]);
    let with = |prefix| {
        run(panelctl()
            .args(["header", "--prefix", prefix])
            .arg(project.folder()))
    };
    assert_mentions(&with("OVEN_").success(), &["#define OVEN_GO "]);
    for prefix in ["", "1A", "A B", "A__B", "PANELD"] {
        assert_eq!(with(prefix).code, Some(2), "{prefix}");
    }
}
