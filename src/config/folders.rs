//! The default places of the daemon's state, cache and runtime folders.

use std::env;
use std::path::PathBuf;

/// Where one of these folders may be, for a service, for root and for a user.
pub struct Folder {
    /// The variable in which systemd names it.
    pub service: &'static str,
    system: &'static str,
    /// The variable that holds a user's folder of this kind.
    user: &'static str,
    /// That folder under the user's home, where the variable is unset.
    home: &'static str,
}

pub const STATE: Folder = Folder {
    service: "STATE_DIRECTORY",
    system: "/var/lib",
    user: "XDG_STATE_HOME",
    home: ".local/state",
};

pub const CACHE: Folder = Folder {
    service: "CACHE_DIRECTORY",
    system: "/var/cache",
    user: "XDG_CACHE_HOME",
    home: ".cache",
};

pub const RUNTIME: Folder = Folder {
    service: "RUNTIME_DIRECTORY",
    system: "/run",
    user: "XDG_RUNTIME_DIR",
    home: ".cache/run",
};

impl Folder {
    pub fn find(&self) -> PathBuf {
        let variable = |name| {
            env::var_os(name)
                .filter(|value| !value.is_empty())
                .map(PathBuf::from)
        };
        let home = || variable("HOME").filter(|_| !rustix::process::geteuid().is_root());
        variable(self.service).unwrap_or_else(|| {
            let of_user = variable(self.user).or_else(|| Some(home()?.join(self.home)));
            of_user.unwrap_or_else(|| self.system.into()).join("paneld")
        })
    }
}
