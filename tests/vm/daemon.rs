//! paneld in a guest, with a project that shows any misplaced pixel.

use std::fs;
use std::path::Path;

use crate::guest::Guest;
use crate::support::*;

/// The project's size.
pub const SIZE: [u32; 2] = [200, 150];

/// The middle of the project's button. No mirror or turn maps it onto the button.
pub const BUTTON: [u32; 2] = [40, 25];

const RECORDS: &str = "
    sound = [{ id = 0, file = 'media:a.wav' }]
    music = [{ id = 0, file = 'media:a.mp3' }]
    picture = [{ id = 0, items = [{ file = 'page.png', at = [0, 0] }] }]
    text = [{ id = 0, at = [8, 60], size = 48, color = '#ffffff' }]
    camera = [{ id = 0, fit = 'stretch' }, { id = 1, fit = 'stretch', mirror = true }]
    point = [{ id = 0, radius = 0, color = '#ffffff' }]
    button = [{ id = 0, file = 'red.png', at = [30, 15] }]";

/// A display's size before rotation, and the rotation.
#[derive(Clone, Copy)]
pub struct Glass(pub [u32; 2], pub u32);

impl Glass {
    /// `screen`, turned and centred on black.
    pub fn showing(self, screen: &Screen) -> Screen {
        screen.on_glass(self.0, self.1)
    }

    /// Where a pixel of the project lies, on a sensor with `steps` along each side.
    pub fn sensed(self, [x, y]: [u32; 2], steps: [u32; 2]) -> [u32; 2] {
        let marked = self.showing(&Screen::filled(SIZE, BLACK).with([x, y, 1, 1], WHITE));
        let (x, y, _) = marked.pixels().find(|pixel| pixel.2 == WHITE).unwrap();
        [x * steps[0] / self.0[0], y * steps[1] / self.0[1]]
    }
}

/// The daemon on the guest's second UART.
pub struct Daemon<'a> {
    guest: &'a Guest,
}

impl<'a> Daemon<'a> {
    /// Starts it as root, and waits until it answers the host.
    pub fn start(guest: &'a Guest, config: &str) -> Self {
        Self::start_as("root", guest, config)
    }

    /// The same as another user.
    pub fn start_as(user: &str, guest: &'a Guest, config: &str) -> Self {
        Self::launch(user, "", guest, config)
    }

    /// The same as root, through a command that runs its arguments.
    pub fn start_under(wrapper: &str, guest: &'a Guest, config: &str) -> Self {
        Self::launch("root", wrapper, guest, config)
    }

    fn launch(user: &str, wrapper: &str, guest: &'a Guest, config: &str) -> Self {
        let [width, height] = SIZE;
        let screen = format!("width = {width}\nheight = {height}");
        let project = Project::with_screen(&screen, RECORDS)
            .solid("red.png", [20, 20], RED)
            .picture("page.png", &Screen::pattern(SIZE, 1));
        for name in ["panel.toml", "red.png", "page.png"] {
            fs::copy(project.path(name), guest.shared(name)).unwrap();
        }
        fs::write(guest.shared("paneld.toml"), config).unwrap();
        fs::write(guest.shared("log"), "").unwrap();
        guest.run("rm -rf /tmp/run; cp -r /share /tmp/run; chmod -R a+rwX /tmp/run; cd /tmp/run");
        guest.run(&format!(
            "su {user} -c 'exec {wrapper} paneld --config paneld.toml --project . \
             --state-dir state --serial /dev/ttyS1 --bus session' >>/share/log 2>&1 & daemon=$!"
        ));
        let daemon = Self { guest };
        daemon.wait_for("INFO serial port");
        guest.host.unread();
        daemon
    }

    /// What it has logged so far.
    pub fn log(&self) -> String {
        fs::read_to_string(self.guest.shared("log")).unwrap()
    }

    /// Waits until the log holds `text`.
    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        assert!(eventually(|| self.log().contains(text)), "no {text:?}");
    }

    /// Sends commands that must succeed, then takes paneld's screenshot.
    #[track_caller]
    pub fn draw(&self, bodies: &[&str]) -> Screen {
        self.guest.host.send(bodies);
        let take = "panelctl --bus session screenshot /tmp/shot.png && cp /tmp/shot.png /share";
        assert!(eventually(|| self.guest.try_run(take).0), "no screenshot");
        let screen = Screen::open(&self.guest.shared("shot.png"));
        fs::remove_file(self.guest.shared("shot.png")).unwrap();
        screen
    }

    /// Draws a page and then small changes. What `look` sees must follow the screenshots.
    #[track_caller]
    pub fn exercise(&self, glass: Glass, look: impl Fn() -> Screen) {
        let page = self.draw(&["80 00"]);
        page.assert_is(&Screen::pattern(SIZE, 1));
        assert_comes(&glass.showing(&page), &look);
        // Twice, so that a display with two pages shows each.
        for bodies in [&["A0 00", "C0 00 '888'"][..], &["C0 00 '81'"]] {
            assert_comes(&glass.showing(&self.draw(bodies)), &look);
        }
    }

    /// Sends SIGTERM, and expects a clean exit.
    #[track_caller]
    pub fn stop(self) {
        self.guest.run("kill $daemon && wait $daemon");
    }

    /// Ends it as a crash would.
    pub fn kill(self) {
        self.guest.run("kill -9 $daemon; ! wait $daemon");
    }
}

/// Expects the host to hear of the button as `finger` goes down and then up.
#[track_caller]
pub fn assert_taps(guest: &Guest, finger: impl Fn(bool)) {
    for (is_down, event) in [(true, "A0 00 31"), (false, "A0 00 30")] {
        finger(is_down);
        assert_eq!(guest.host.read(), event);
    }
}

/// Waits until `look` sees `expected`, but for how each widens RGB565.
#[track_caller]
pub fn assert_comes(expected: &Screen, look: impl Fn() -> Screen) {
    let cut = |screen: &Screen| Screen::from_fn(screen.size(), |x, y| truncated(screen.at(x, y)));
    let mut seen = look();
    eventually(|| {
        seen = cut(&look());
        seen == *expected
    });
    seen.assert_is(expected);
}

/// Saves a picture in `target/tmp`, for people to look at.
pub fn keep(name: &str, screen: &Screen) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("vm-{name}.png"));
    screen.0.save(path).unwrap();
}
