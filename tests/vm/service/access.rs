//! The policy on the system bus.

use super::board::*;
use crate::support::*;

fn as_user(name: &str, line: &str) -> String {
    format!("setpriv --reuid {name} --regid {name} --init-groups {line}")
}

/// One user is put in the group, and one is not.
pub fn only_the_group_may_call_and_listen(board: &Board) {
    board.run("useradd -U -G paneld member && useradd -U stranger");
    let (is_served, refusal) = board.try_run(&as_user("stranger", "panelctl send 80 00"));
    assert!(!is_served);
    assert_mentions(&refusal, &["group"]);
    board.assert_shows(&page(1).with(patch(1), RED));
    board.run(&as_user("member", "panelctl send 80 00"));
    board.assert_shows(&page(1));

    let users = ["root", "member", "stranger"];
    // Eavesdropping is for root alone. Without it, this subscribes as any program would.
    let listen = "dbus-monitor --system type=signal,eavesdrop=false";
    for user in users {
        let listen = as_user(user, listen);
        board.run(&format!(
            "{listen} >/tmp/{user} 2>&1 & listeners=\"$listeners $!\""
        ));
    }
    // A signal that is for everybody proves that each is listening, and has had all before it.
    let all_hear = |word: &str| {
        for user in users {
            let say = format!("dbus-send --system / org.example.Test.{word}");
            board.wait_until(&format!("{say} && grep member={word} /tmp/{user}"));
        }
    };
    all_hear("Before");
    board.host.send(&["A0 00"]);
    board.run("panelctl tap 40 25");
    board.host.hears(&["A0 00 31", "A0 00 30"]);
    for user in ["root", "member"] {
        board.wait_until(&format!("grep member=Event /tmp/{user}"));
        board.wait_until(&format!("grep member=PropertiesChanged /tmp/{user}"));
    }
    all_hear("After");
    board.run("kill $listeners");
    let heard = board.run("cat /tmp/stranger");
    assert!(!heard.contains("/org/paneld"), "{heard}");
}
