use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use futures_util::FutureExt;
use tempfile::TempDir;

use super::*;
use crate::display::{Update, unusable};
use crate::hardware::Linux;
use crate::text_file::settings;

const GLASS: Size = Size::new(4, 3);

/// A presenter on a 4x3 file, in which each pixel is a character and `.` is black.
struct Rig {
    presenter: Presenter,
    path: PathBuf,
    folder: TempDir,
}

impl Rig {
    fn unplugged() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fb");
        let table = format!("device = 'fb:{}'\nsize = [4, 3]", path.display());
        let config = settings::from_str(&table).unwrap();
        Self {
            presenter: Presenter::start(&config, Arc::new(Linux)).unwrap(),
            path,
            folder,
        }
    }

    async fn ready() -> Self {
        let mut rig = Self::unplugged();
        rig.plug().await;
        rig
    }

    async fn plug(&mut self) {
        let draft = self.folder.path().join("draft");
        fs::write(&draft, b"?\0".repeat(12)).unwrap();
        fs::rename(draft, &self.path).unwrap();
        while !self.presenter.is_ready() {
            assert_eq!(next(&mut self.presenter).await, DisplayEvent::Changed);
        }
    }

    async fn show(&mut self, size: Size, damage: Rect, letter: u8) -> String {
        self.presenter
            .present(size, damage.into(), None, paint(letter));
        assert!(!self.presenter.is_ready());
        assert_eq!(next(&mut self.presenter).await, DisplayEvent::Ready);
        glass(&self.path)
    }
}

fn glass(path: &Path) -> String {
    let letters: Vec<u8> = fs::read(path).unwrap().into_iter().step_by(2).collect();
    let rows: Vec<_> = letters.chunks(4).map(String::from_utf8_lossy).collect();
    rows.join(" ").replace('\0', ".")
}

fn paint(letter: u8) -> impl FnMut(Rect, &mut Canvas) {
    move |area, canvas| canvas.rows_mut(area).for_each(|r| r.fill(letter.into()))
}

async fn next(presenter: &mut Presenter) -> DisplayEvent {
    let event = tokio::time::timeout(Duration::from_secs(60), presenter.next());
    event.await.expect("the display thread is silent")
}

#[tokio::test]
async fn a_new_display_gets_everything_and_then_only_damage() {
    let mut rig = Rig::ready().await;
    assert!(rig.presenter.wants_repaint());
    assert_eq!(rig.presenter.size(), Some(GLASS));
    assert_eq!(rig.show(GLASS, Rect::EMPTY, b'a').await, "aaaa aaaa aaaa");
    assert!(rig.presenter.is_ready() && !rig.presenter.wants_repaint());

    fs::write(&rig.path, b"?\0".repeat(12)).unwrap();
    let corner = Rect::from_edges(2, 1, 99, 99);
    assert_eq!(rig.show(GLASS, corner, b'b').await, "???? ??bb ??bb");
}

#[tokio::test]
async fn a_fast_display_reads_the_damage_from_a_finished_picture_and_then_lets_go_of_it() {
    let mut rig = Rig::ready().await;
    rig.show(GLASS, Rect::EMPTY, b'a').await;
    let finished = Arc::new(Canvas::new(GLASS, crate::gfx::Color(b'f'.into())));
    let (top, lent) = (Rect::from_edges(0, 0, 4, 1), Some(finished.clone()));
    let compose = |_, _: &mut _| panic!("it was copied");
    rig.presenter.present(GLASS, top.into(), lent, compose);
    assert_eq!(next(&mut rig.presenter).await, DisplayEvent::Ready);
    assert_eq!(Arc::strong_count(&finished), 1);
    let left = Rect::from_edges(0, 0, 1, 3);
    assert_eq!(rig.show(GLASS, left, b'b').await, "bfff baaa baaa");
}

#[tokio::test]
async fn a_smaller_picture_is_centred_on_black_and_a_larger_one_is_clipped() {
    let mut rig = Rig::ready().await;
    let (small, large, none) = (Size::new(2, 1), Size::new(8, 1), Rect::EMPTY);
    assert_eq!(rig.show(small, none, b'a').await, ".... .aa. ....");
    let second = Rect::from_edges(1, 0, 2, 1);
    assert_eq!(rig.show(small, second, b'b').await, ".... .ab. ....");
    assert_eq!(rig.show(GLASS, none, b'c').await, "cccc cccc cccc");
    assert_eq!(rig.show(large, none, b'd').await, ".... dddd ....");
    let left = Rect::from_edges(0, 0, 3, 1);
    assert_eq!(rig.show(large, left, b'e').await, ".... eddd ....");
}

#[tokio::test]
async fn a_display_may_come_late_vanish_and_return() {
    let mut rig = Rig::unplugged();
    assert_eq!(next(&mut rig.presenter).await, DisplayEvent::Changed);
    assert!(rig.presenter.describe().contains("check the path"));
    rig.plug().await;
    rig.show(GLASS, Rect::EMPTY, b'a').await;

    fs::remove_file(&rig.path).unwrap();
    let everything = GLASS.rect().into();
    rig.presenter.present(GLASS, everything, None, paint(b'b'));
    assert_eq!(next(&mut rig.presenter).await, DisplayEvent::Changed);
    assert_eq!(rig.presenter.size(), None);

    rig.plug().await;
    assert!(rig.presenter.wants_repaint());
    assert_eq!(rig.show(GLASS, Rect::EMPTY, b'c').await, "cccc cccc cccc");
}

#[tokio::test]
async fn a_display_that_is_replaced_under_a_still_picture_is_found_and_repainted() {
    let mut rig = Rig::ready().await;
    rig.show(GLASS, Rect::EMPTY, b'a').await;
    rig.show(GLASS, GLASS.rect(), b'a').await;
    assert_eq!(rig.presenter.next().now_or_never(), None);

    rig.plug().await;
    // Nothing is drawn unless the presenter asks for it.
    while glass(&rig.path) != "aaaa aaaa aaaa" {
        next(&mut rig.presenter).await;
        if rig.presenter.wants_repaint() {
            let damage = Damage::default();
            rig.presenter.present(GLASS, damage, None, paint(b'a'));
        }
    }
}

/// It checks only a least time, so a busy machine cannot make it fail.
#[tokio::test]
async fn pictures_are_paced() {
    let mut rig = Rig::ready().await;
    let started = Instant::now();
    for _ in 0..5 {
        rig.show(GLASS, GLASS.rect(), b'a').await;
    }
    assert!(started.elapsed() >= 5 * worker::FRAME_TIME);
}

#[tokio::test]
async fn stopping_finishes_the_last_picture() {
    let mut rig = Rig::ready().await;
    let damage = Damage::default();
    rig.presenter.present(GLASS, damage, None, paint(b'z'));
    rig.presenter.stop();
    let started = Instant::now();
    while glass(&rig.path) != "zzzz zzzz zzzz" {
        assert!(started.elapsed() < Duration::from_secs(60));
        thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn no_display_is_never_ready() {
    let config = settings::from_str("device = 'none'").unwrap();
    let mut presenter = Presenter::start(&config, Arc::new(Linux)).unwrap();
    assert!(!presenter.is_ready() && !presenter.wants_repaint());
    assert_eq!(presenter.next().now_or_never(), None);
    assert_eq!(presenter.describe(), "none");
}

/// A display whose `present` runs a closure.
struct Scripted<F>(F);

impl<F: FnMut() -> Result<(), DisplayError>> Display for Scripted<F> {
    fn size(&self) -> Size {
        GLASS
    }

    fn describe(&self) -> String {
        "scripted".into()
    }

    fn present(&mut self, _: &Update<'_>) -> Result<(), DisplayError> {
        self.0()
    }
}

fn scripted(
    present: impl FnMut() -> Result<(), DisplayError> + 'static,
) -> Result<Box<dyn Display>, DisplayError> {
    Ok(Box::new(Scripted(present)))
}

/// A display that passes on the areas of each update.
struct Recorder {
    is_slow: bool,
    updates: mpsc::Sender<Vec<Rect>>,
}

impl Display for Recorder {
    fn size(&self) -> Size {
        GLASS
    }

    fn describe(&self) -> String {
        "recorder".into()
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }

    fn present(&mut self, update: &Update<'_>) -> Result<(), DisplayError> {
        self.updates.send(update.areas.clone()).unwrap();
        Ok(())
    }
}

#[tokio::test]
async fn only_a_slow_display_has_its_damage_narrowed_and_never_its_first_picture() {
    let (all, dot) = (GLASS.rect(), Rect::from_edges(2, 1, 3, 2));
    for (is_slow, second) in [(true, dot), (false, all)] {
        let (updates, seen) = mpsc::channel();
        let open = move || -> Result<Box<dyn Display>, DisplayError> {
            let updates = updates.clone();
            Ok(Box::new(Recorder { is_slow, updates }))
        };
        let mut presenter = Presenter::spawn("recorder".into(), open).unwrap();
        for letter in [0, b'a'] {
            next(&mut presenter).await;
            presenter.present(GLASS, all.into(), None, |_, canvas| {
                paint(letter)(dot, canvas)
            });
        }
        assert_eq!(Vec::from_iter(seen.iter().take(2)), [[all], [second]]);
    }
}

#[tokio::test]
async fn a_stuck_driver_blocks_neither_the_caller_nor_the_stop() {
    let open = || {
        scripted(|| {
            loop {
                thread::park()
            }
        })
    };
    let mut presenter = Presenter::spawn("stuck".into(), open).unwrap();
    next(&mut presenter).await;
    presenter.present(GLASS, Damage::default(), None, paint(b'a'));
    presenter.present(GLASS, GLASS.rect().into(), None, |_, _| {
        panic!("it is away")
    });
    assert_eq!(presenter.next().now_or_never(), None);
    presenter.stop();
}

#[tokio::test]
async fn a_display_that_opens_but_keeps_failing_is_reported_lost_each_time() {
    let open = || scripted(|| Err(unusable("it is broken", "mend it")));
    let mut presenter = Presenter::spawn("bad".into(), open).unwrap();
    for _ in 0..2 {
        next(&mut presenter).await;
        assert_eq!(presenter.describe(), "bad (scripted)");
        presenter.present(GLASS, Damage::default(), None, paint(b'a'));
        next(&mut presenter).await;
        assert_eq!(presenter.describe(), "bad (waiting: it is broken; mend it)");
    }
}

/// It checks only a least time, so a busy machine cannot make it fail.
#[tokio::test]
async fn a_display_that_fails_at_every_second_picture_is_set_up_ever_more_slowly() {
    let open = || {
        let mut outcomes = [Ok(())].into_iter();
        scripted(move || {
            outcomes
                .next()
                .unwrap_or(Err(unusable("it is loose", "mend it")))
        })
    };
    let (started, mut openings) = (Instant::now(), 0);
    let mut presenter = Presenter::spawn("loose".into(), open).unwrap();
    while openings < 5 {
        next(&mut presenter).await;
        openings += usize::from(presenter.wants_repaint());
        presenter.present(GLASS, Damage::default(), None, paint(b'a'));
    }
    assert!(started.elapsed() >= Duration::from_millis(100 + 200 + 400 + 800));
}

#[tokio::test]
async fn the_thread_counts_as_stuck_in_a_driver_but_not_while_it_waits() {
    let until_idle = |presenter: &Presenter| {
        let started = Instant::now();
        while presenter.progress().is_stuck_since(presenter.progress()) {
            assert!(started.elapsed() < Duration::from_secs(60));
            thread::sleep(Duration::from_millis(5));
        }
    };
    let mut rig = Rig::unplugged();
    next(&mut rig.presenter).await;
    until_idle(&rig.presenter);

    let gate = Arc::new(std::sync::Barrier::new(2));
    let far_gate = Arc::clone(&gate);
    let open = move || {
        let gate = Arc::clone(&far_gate);
        scripted(move || {
            gate.wait();
            gate.wait();
            Ok(())
        })
    };
    let mut presenter = Presenter::spawn("slow".into(), open).unwrap();
    let mut earlier = Progress::default();
    for _ in 0..2 {
        next(&mut presenter).await;
        until_idle(&presenter);
        presenter.present(GLASS, Damage::default(), None, paint(b'a'));
        gate.wait();
        assert!(!presenter.progress().is_stuck_since(earlier));
        earlier = presenter.progress();
        assert!(presenter.progress().is_stuck_since(earlier));
        gate.wait();
    }
}
