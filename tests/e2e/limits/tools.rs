//! Scenarios, and the import of an ini.

use std::fs;

use super::*;

#[test]
fn a_scenario_may_reach_each_of_its_limits_and_not_pass_it() {
    let project = Project::new(
        "digital_clock = [{ id = 0, at = [900, 0], size = 9, color = '#ffffff', format = '%S' }]",
    );
    let play = |steps: &str| {
        project.write("a.scenario", steps);
        ctl(&project, "test . a.scenario")
    };
    let steps = |steps: &str| format!("pixel 0 0 #101821\n{steps}\n");
    let file = |length| padded(&steps(""), "#", length);
    // A clock ticks once a second.
    let ticks = |count: u32| {
        steps(&format!(
            "send 92 00\nwait 50000s\nwait {}s",
            count - 50_000
        ))
    };
    for (under, over, words) in [
        (file(4 << 20), file((4 << 20) + 1), "4 MB"),
        (steps("wait 24h"), steps("wait 86401s"), "86400 s"),
        (
            steps("drag 0 0 9 9 60s"),
            steps("drag 0 0 9 9 60001ms"),
            "60 s",
        ),
        (ticks(99_990), ticks(100_010), "100000 times"),
    ] {
        play(&under).success();
        let refusal = play(&over);
        assert!(matches!(refusal.code, Some(1 | 2)), "{refusal:?}");
        assert_mentions(&(refusal.stdout + &refusal.stderr), &[words]);
    }
}

#[test]
fn a_hundred_faults_of_a_scenario_are_listed_and_no_more() {
    let project = Project::new("");
    for count in [100, 101] {
        project.write("a.scenario", "snd 80 00\n".repeat(count));
        let refusal = ctl(&project, "test . a.scenario");
        assert_eq!(refusal.code, Some(2), "{refusal:?}");
        assert_eq!(refusal.stderr.matches("did you mean `send`?").count(), 100);
    }
}

#[test]
fn an_ini_may_have_1_mb_20000_lines_and_20000_files_beside_it() {
    const INI: &str = "[USERCMD]\n9Ah #00: 0xBA, 15\n";
    let project = Project::new("");
    let import = |text: &str| {
        project.write("tree/a.ini", text);
        let _ = fs::remove_dir_all(project.path("out"));
        ctl(&project, "import tree/a.ini --size 160x120 -o out")
    };
    import(&padded(INI, "//", 1 << 20)).success();
    import(&padded(INI, "//", (1 << 20) + 1)).failure(&["1 MB"]);
    let lines = |count: usize| INI.to_owned() + &"//\n".repeat(count - 2);
    import(&lines(20_000)).success();
    import(&lines(20_001)).failure(&["20000 lines"]);

    let link = |n: u32| {
        fs::hard_link(
            project.path("panel.toml"),
            project.path(&format!("tree/{n}")),
        )
    };
    (1..20_000).try_for_each(link).unwrap();
    import(INI).success();
    link(20_000).unwrap();
    import(INI).failure(&["20000 files"]);
}
