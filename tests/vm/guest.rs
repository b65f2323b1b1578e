//! A guest in software emulation, with no network.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::*;

/// Only a hang takes this long, even when emulated on a loaded machine.
const GUEST_PATIENCE: Duration = Duration::from_secs(300);

/// A file that `scripts/test-vm` has built.
pub fn built(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("vm");
    let path = path.join(name);
    assert!(path.exists(), "{path:?} is missing; run scripts/test-vm");
    path
}

/// A running guest. Its `/share` is a folder of the test's.
pub struct Guest {
    /// The far end of `/dev/ttyS1`.
    pub host: Host,
    shell: UnixStream,
    monitor: UnixStream,
    qemu: Process,
    folder: TempDir,
}

impl Guest {
    /// Boots a PC with these further QEMU arguments and kernel arguments.
    pub fn pc(devices: &str, kernel_arguments: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::create_dir(folder.path().join("share")).unwrap();
        let mut qemu = command(built("qemu-system-x86_64"));
        qemu.current_dir(&folder)
            .args("-accel tcg -nic none -nodefaults -display none -no-reboot -m 512".split(' '))
            .arg("-kernel")
            .arg(built("kernel"))
            .arg("-initrd")
            .arg(built("initramfs"))
            .arg("-append")
            // The timer check fails at random when the emulator is starved.
            .arg(format!(
                "console=ttyS0 quiet panic=-1 no_timer_check {kernel_arguments}"
            ))
            .args("-serial file:console -serial chardev:uart -mon monitor,mode=control".split(' '))
            .args("-virtfs local,path=share,mount_tag=share,security_model=none".split(' '))
            .args(["-device", "virtio-serial"])
            .args(devices.split_whitespace());
        for name in ["shell", "wires", "uart", "monitor"] {
            qemu.arg("-chardev")
                .arg(format!("socket,id={name},path={name},server=on,wait=off"));
        }
        for name in ["shell", "wires"] {
            qemu.arg("-device")
                .arg(format!("virtserialport,chardev={name},name={name}"));
        }
        Self::attach(Process::spawn(qemu.arg("-S")), folder)
    }

    /// Connects to a paused QEMU, lets it run, and waits for the guest's shell.
    fn attach(mut qemu: Process, folder: TempDir) -> Self {
        let mut connect = |name| {
            let mut socket = None;
            eventually(|| {
                socket = UnixStream::connect(folder.path().join(name)).ok();
                socket.is_some() || !qemu.is_running()
            });
            let socket = socket.unwrap_or_else(|| panic!("QEMU has failed: {}", qemu.stderr()));
            socket.set_read_timeout(Some(GUEST_PATIENCE)).unwrap();
            socket
        };
        let guest = Self {
            host: connect("uart").into(),
            shell: connect("shell"),
            monitor: connect("monitor"),
            qemu,
            folder,
        };
        guest.qmp("qmp_capabilities", json!({}));
        guest.qmp("cont", json!({}));
        assert_eq!(line(&guest.shell), "ready\n");
        guest
    }

    /// The test's end of the guest's virtio port `wires`.
    pub fn wires_port(&self) -> UnixStream {
        UnixStream::connect(self.folder.path().join("wires")).unwrap()
    }

    /// Where the guest's `/share/NAME` is.
    pub fn shared(&self, name: &str) -> PathBuf {
        self.folder.path().join("share").join(name)
    }

    /// What QEMU has logged, which it does with `-D trace`.
    pub fn trace(&self) -> String {
        fs::read_to_string(self.folder.path().join("trace")).unwrap()
    }

    /// Runs one line in the guest's shell, and gives whether it succeeded and what it printed.
    pub fn try_run(&self, command: &str) -> (bool, String) {
        writeln!(&self.shell, "{command}").unwrap();
        let head = line(&self.shell);
        let (status, length) = head.trim().split_once(' ').unwrap();
        let mut output = vec![0; length.parse().unwrap()];
        (&self.shell).read_exact(&mut output).unwrap();
        (status == "0", String::from_utf8_lossy(&output).into_owned())
    }

    /// Runs one line that must succeed, and gives what it printed.
    #[track_caller]
    pub fn run(&self, command: &str) -> String {
        let (succeeded, output) = self.try_run(command);
        assert!(succeeded, "`{command}` failed:\n{output}");
        output
    }

    /// Runs a command of QEMU's monitor.
    pub fn qmp(&self, name: &str, arguments: Value) {
        let request = json!({ "execute": name, "arguments": arguments });
        writeln!(&self.monitor, "{request}").unwrap();
        loop {
            let answer: Value = serde_json::from_str(&line(&self.monitor)).unwrap();
            assert!(answer.get("error").is_none(), "{name}: {answer}");
            if answer.get("return").is_some() {
                return;
            }
        }
    }

    /// Presses or lifts the tablet's pen at a place, in 32,768 steps along each side.
    pub fn point(&self, [x, y]: [u32; 2], is_down: bool) {
        let events = json!([
            { "type": "abs", "data": { "axis": "x", "value": x } },
            { "type": "abs", "data": { "axis": "y", "value": y } },
            { "type": "btn", "data": { "button": "left", "down": is_down } },
        ]);
        self.qmp("input-send-event", json!({ "events": events }));
    }

    /// What the emulated monitor shows.
    pub fn screendump(&self) -> Screen {
        self.qmp("screendump", json!({ "filename": "dump.ppm" }));
        let file = fs::read(self.folder.path().join("dump.ppm")).unwrap();
        let [_, size, _, pixels] = Vec::from_iter(file.splitn(4, |byte| *byte == b'\n'))[..] else {
            panic!("the screendump is no PPM file");
        };
        let (width, height) = str::from_utf8(size).unwrap().split_once(' ').unwrap();
        let [width, height] = [width, height].map(|side| side.parse().unwrap());
        Screen(image::RgbImage::from_raw(width, height, pixels.to_vec()).unwrap())
    }
}

/// The next line, and not a byte more.
fn line(socket: &UnixStream) -> String {
    let mut line = String::new();
    let count = BufReader::with_capacity(1, socket).read_line(&mut line);
    assert!(count.expect("the guest hangs") > 0, "the guest has stopped");
    line
}

impl Drop for Guest {
    fn drop(&mut self) {
        if std::thread::panicking() {
            for name in ["console", "share/log"] {
                let text = fs::read(self.folder.path().join(name)).unwrap_or_default();
                eprintln!("--- {name}\n{}", String::from_utf8_lossy(&text));
            }
            eprintln!("--- QEMU\n{}", self.qemu.stderr());
        }
    }
}
