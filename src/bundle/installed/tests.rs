//! Installs that end early, at each of their steps.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use proptest::prelude::*;
use tempfile::TempDir;

use super::*;
use crate::bundle::{Bundle, Contents, Rules};

/// Each file of a project shows its number, so that a mixture is seen.
fn write_project(folder: &Path, number: u8) {
    fs::create_dir_all(folder.join("art")).unwrap();
    let text = format!(
        "format = 1\nscreen = {{ width = {number}, height = 8 }}\nimage = [{{ id = 0, file = 'art/a.png' }}]"
    );
    fs::write(folder.join("panel.toml"), text).unwrap();
    let picture = image::RgbImage::new(number.into(), 1);
    picture.save(folder.join("art/a.png")).unwrap();
    fs::write(folder.join("data"), vec![number; 100_000]).unwrap();
}

fn bundle(number: u8) -> Bundle {
    let (folder, file) = (TempDir::new().unwrap(), tempfile::tempfile().unwrap());
    write_project(folder.path(), number);
    let contents = Contents::of(folder.path(), Path::new("")).unwrap();
    contents.pack(None, &file).unwrap();
    let (key, limit) = (None, u64::MAX);
    Bundle::open(file, Rules { key, limit }).unwrap()
}

struct Board {
    folder: TempDir,
    installed: Installed,
}

impl Board {
    /// With these projects installed in turn.
    fn with(numbers: &[u8]) -> Self {
        let folder = TempDir::new().unwrap();
        let environment = Environment {
            cache: Some(folder.path().join("cache")),
            ..Environment::default()
        };
        let installed = Installed::new(folder.path().join("state"), environment);
        let board = Self { folder, installed };
        numbers.iter().for_each(|number| board.install(*number));
        board
    }

    fn by_hand(number: u8) -> Self {
        let board = Self::with(&[]);
        write_project(&board.path("state/project"), number);
        board
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn install(&self, number: u8) {
        let on_step = &mut |_| Ok(());
        let outcome = self.installed.install(bundle(number), None, on_step);
        outcome.map(drop).unwrap();
    }

    /// Ends the trial of the project in use.
    fn prove(&self) {
        if let Some(current) = self.installed.current() {
            self.installed.prove(current.number).unwrap();
        }
    }

    /// Rolls back, and returns the number of the project that is then in use.
    fn roll_back(&self) -> Option<u8> {
        self.installed.roll_back(None, &mut |_| Ok(())).ok()?;
        self.project()
    }

    /// The number of the project in use, which must be whole.
    fn project(&self) -> Option<u8> {
        self.path("state/project").symlink_metadata().ok()?;
        let loaded = crate::project::load(&self.installed.source(), &Environment::default());
        let number = loaded.unwrap().project.screen.size.width as u8;
        let picture = image::open(self.path("state/project/art/a.png")).unwrap();
        assert_eq!(picture.width(), u32::from(number));
        assert!(fs::read(self.path("state/project/data")).unwrap() == [number; 100_000]);
        Some(number)
    }

    fn count(&self, folder: &str) -> usize {
        fs::read_dir(self.path(folder)).map_or(0, Iterator::count)
    }

    /// Another board that starts with this one's state folder as it is now.
    fn after_power_cut(&self) -> Self {
        let copy = Self::with(&[]);
        let paths = [self.path("state"), copy.path("state")];
        let status = Command::new("cp").arg("-a").args(paths).status().unwrap();
        assert!(status.success());
        copy.installed.recover().unwrap();
        copy
    }
}

/// Each kind of board, with its project and the one before.
fn boards() -> [(Board, Option<u8>, Option<u8>); 3] {
    [
        (Board::with(&[]), None, None),
        (Board::with(&[1, 2]), Some(2), Some(1)),
        (Board::by_hand(2), Some(2), None),
    ]
}

#[test]
fn an_install_cut_at_any_step_leaves_the_old_pair_of_projects_or_the_new() {
    for (board, old, older) in boards() {
        let is_by_hand = old.is_some() && older.is_none();
        let mut cuts = Vec::new();
        let mut cut = |step| {
            cuts.push((step, board.after_power_cut()));
            Ok(())
        };
        assert!(board.installed.install(bundle(9), None, &mut cut).is_ok());
        assert!(cuts.len() >= 11);
        for (step, cut) in cuts {
            let is_new = match step {
                InstallStep::Sync | InstallStep::Sweep => true,
                // With nothing in the link's place, the next start finishes the switch.
                InstallStep::Switch => is_by_hand || old.is_none(),
                _ => false,
            };
            let (current, previous) = if is_new { (Some(9), old) } else { (old, older) };
            assert_eq!(cut.project(), current, "{step:?}");
            let slots = match is_by_hand && !is_new {
                true => 0,
                false => current.iter().chain(&previous).count(),
            };
            assert_eq!(cut.count("state/projects"), slots, "{step:?}");
            assert!(!cut.path("state/project.new").is_symlink());
            assert_eq!(cut.roll_back(), previous, "{step:?}");
            cut.install(7);
            assert_eq!(cut.project(), Some(7));
        }
    }
}

#[test]
fn a_rollback_cut_at_any_step_leaves_both_projects() {
    let board = Board::with(&[1, 2]);
    let mut cuts = Vec::new();
    let mut cut = |step| {
        cuts.push((step, board.after_power_cut()));
        Ok(())
    };
    assert!(board.installed.roll_back(None, &mut cut).is_ok());
    assert_eq!(cuts.len(), 6);
    for (step, cut) in cuts {
        let expected = match step {
            InstallStep::Sync | InstallStep::Sweep => (Some(1), Some(2)),
            _ => (Some(2), Some(1)),
        };
        assert_eq!((cut.project(), cut.roll_back()), expected, "{step:?}");
    }
}

#[test]
fn a_disk_that_fills_at_any_step_before_the_switch_changes_nothing() {
    for (board, old, older) in boards() {
        let counts = || (board.count("state/projects"), board.count("cache"));
        let before = counts();
        for failing in 0.. {
            let (mut steps, mut last) = (0.., InstallStep::Begin);
            let outcome = board.installed.install(bundle(9), None, &mut |step| {
                last = step;
                match steps.next() == Some(failing) {
                    true => Err(io::Error::from_raw_os_error(libc::ENOSPC)),
                    false => Ok(()),
                }
            });
            if last == InstallStep::Sync {
                assert!(outcome.is_ok() && failing >= 9);
                assert_eq!((board.project(), board.roll_back()), (Some(9), old));
                break;
            }
            let is_disk_full = matches!(outcome, Err(InstallError::DiskFull(_)));
            assert!(is_disk_full, "{last:?}");
            assert_eq!((board.project(), counts()), (old, before), "{last:?}");
            assert_eq!(board.after_power_cut().roll_back(), older, "{last:?}");
        }
    }
}

#[test]
fn only_two_projects_and_their_converted_pictures_are_kept() {
    let board = Board::with(&[1, 2, 3, 4, 5]);
    let display = Some(Size::new(8, 8));
    let too_wide = board.installed.install(bundle(9), display, &mut |_| Ok(()));
    assert!(matches!(too_wide, Err(InstallError::Project(_))));
    assert_eq!(board.count("state/projects"), 2);
    assert_eq!(board.count("cache"), 2);
    assert_eq!((board.roll_back(), board.roll_back()), (Some(4), Some(5)));
}

#[test]
fn installing_a_project_again_keeps_the_previous_one() {
    assert_eq!(Board::with(&[1, 2, 2]).roll_back(), Some(1));
}

#[test]
fn installs_within_a_trial_keep_the_proved_project_for_a_rollback() {
    let board = Board::with(&[1]);
    board.prove();
    (2..5).for_each(|number| board.install(number));
    assert_eq!(board.count("state/projects"), 2);
    assert_eq!((board.roll_back(), board.roll_back()), (Some(1), Some(4)));
    // Coming back to a project does not prove it.
    board.install(5);
    assert_eq!(board.roll_back(), Some(1));
}

#[test]
fn a_restored_project_whose_record_does_not_say_counts_as_proved() {
    let board = Board::with(&[1, 2]);
    board.prove();
    board.roll_back();
    let record = "format = 1\nstanding = 'restored'\nprevious = 2\n";
    fs::write(board.path("state/projects/1/install.toml"), record).unwrap();
    board.install(3);
    assert_eq!(board.roll_back(), Some(1));
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Install(u8),
    RollBack,
    Prove,
}

proptest! {
    #![proptest_config(crate::testing::seeded(48))]

    /// Each change may be cut short by a power cut before one of its steps.
    #[test]
    fn the_proved_project_that_ran_last_is_always_in_use_or_one_rollback_away(
        changes in prop::collection::vec((
            prop_oneof![
                3 => (1..5u8).prop_map(Change::Install),
                2 => Just(Change::RollBack),
                1 => Just(Change::Prove),
            ],
            prop::option::weighted(0.3, 0..13usize),
        ), 1..10),
    ) {
        let mut board = Board::with(&[1]);
        board.prove();
        // The slots that are proved, the slot in use, and the project that must be kept.
        let (mut proved, mut current, mut last) = (vec![1], 1, 1);
        for (change, cut_at) in changes {
            let (mut steps, mut cut) = (0.., None);
            let mut on_step = |_| {
                if steps.next() == cut_at {
                    cut = Some(board.after_power_cut());
                }
                Ok(())
            };
            let before = board.project();
            match change {
                Change::Install(number) => {
                    board.installed.install(bundle(number), None, &mut on_step).map(drop).unwrap();
                }
                Change::RollBack => drop(board.installed.roll_back(None, &mut on_step)),
                Change::Prove => board.prove(),
            }
            board = cut.unwrap_or(board);

            // Only the installed copy that passed a trial is proved, and a reinstall over that copy.
            let (slot, project) = (board.installed.current().unwrap().number, board.project());
            let is_repair = matches!(change, Change::Install(_)) && project == before;
            if matches!(change, Change::Prove) || (is_repair && proved.contains(&current)) {
                proved.push(slot);
            }
            current = slot;
            if proved.contains(&slot) {
                last = project.unwrap();
            }
            let kept = [project, board.after_power_cut().roll_back()];
            prop_assert!(kept.contains(&Some(last)), "{last} is lost, and {kept:?} are kept");
        }
    }
}

#[test]
fn a_project_made_by_hand_is_never_removed() {
    let board = Board::by_hand(1);
    (2..6).for_each(|number| board.install(number));
    assert!(board.path("state/project.by-hand-1/art/a.png").is_file());
}

#[test]
fn a_rollback_to_a_damaged_project_is_refused() {
    let board = Board::with(&[1, 2]);
    fs::write(board.path("state/projects/1/files/art/a.png"), "").unwrap();
    assert_eq!((board.roll_back(), board.project()), (None, Some(2)));
}

#[test]
fn a_damaged_state_folder_takes_an_install() {
    let damages: [fn(&Path) -> io::Result<()>; 4] = [
        |_| Ok(()),
        |path| fs::write(path, ""),
        |path| fs::create_dir_all(path.join("junk")),
        |path| symlink("nowhere", path),
    ];
    for name in [
        "project",
        "project.new",
        "projects",
        "projects/2",
        "projects/2/files",
        "projects/2/install.toml",
    ] {
        for damage in damages {
            let board = Board::with(&[1, 2]);
            let path = board.path("state").join(name);
            // It may be a file, a folder or missing.
            let _ = fs::remove_dir_all(&path).or_else(|_| fs::remove_file(&path));
            damage(&path).unwrap();
            board.installed.recover().unwrap();
            board.install(3);
            assert_eq!(board.project(), Some(3), "{name}");
        }
    }
}

#[test]
fn a_second_daemon_cannot_remove_an_unfinished_install() {
    let board = Board::with(&[1]);
    let outcome = board.installed.install(bundle(2), None, &mut |_| {
        assert!(matches!(board.installed.recover(), Err(InstallError::Busy)));
        Ok(())
    });
    assert!(outcome.is_ok());
}

#[test]
fn what_no_install_wrote_is_never_swept_away() {
    let board = Board::with(&[1]);
    let caches = ["a", "b", "c", "photos"].map(|name| format!("cache/converted-{name}"));
    let mut own = Vec::from([
        "state/projects/thesis",
        "state/projects/2024",
        "state/project.new",
    ]);
    own.extend(caches.iter().map(String::as_str));
    own.iter()
        .for_each(|name| write_project(&board.path(name), 9));
    board.installed.recover().unwrap();
    board.install(2);
    board.install(3);
    own[2] = "state/project.new.by-hand-1";
    for name in own {
        assert!(board.path(name).join("data").exists(), "{name}");
    }
}

#[test]
fn a_link_made_by_hand_keeps_the_slot_that_it_leads_to() {
    let board = Board::with(&[1]);
    fs::remove_file(board.path("state/project")).unwrap();
    symlink("./projects/1/files", board.path("state/project")).unwrap();
    board.installed.recover().unwrap();
    assert_eq!(board.project(), Some(1));
    board.install(2);
    assert_eq!(board.roll_back(), Some(1));
}
