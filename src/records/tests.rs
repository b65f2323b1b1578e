//! A gauge that draws only its change gives the pixels of one that is drawn whole.

use proptest::prelude::*;

use crate::assets::{Environment, Source};
use crate::engine::Now;
use crate::project::load;

const PROJECT: &str = "
format = 1
screen = { width = 120, height = 100, background = '#203040' }
bar = [
    { id = 0, at = [5, 40], size = [110, 17], direction = 'right', color = '#ff8000', track = '#404040', radius = 8 },
    { id = 1, at = [50, -9], size = [9, 100], direction = 'up', color = '#00ff80', radius = 99 },
    { id = 2, at = [0, 80], size = [130, 6], direction = 'left', color = '#ffff00' },
]
ring = [
    { id = 0, center = [60, 50], radius = 35, width = 11, color = '#ff0080', track = '#606060' },
    { id = 1, center = [60, 50], radius = 20, width = 8, color = '#80ff00', track = '#006060', track_start = -135, track_sweep = 270 },
    { id = 2, center = [10, 90], radius = 0, width = 25, color = '#ffffff', track = '#600060', track_sweep = 40, antialias = false },
]
needle = [{ id = 0, center = [60, 50], length = 44, width = 3, color = '#ffffff' }]
text = [{ id = 0, at = [35, 38], size = 18, color = '#ffffff' }, { id = 1, at = [20, 45], width = 70, size = 14, color = '#00ffff', background = '#000040', align = 'right' }]
point = [{ id = 0, radius = 7, color = '#0000ff' }]
";

fn body() -> impl Strategy<Value = Vec<u8>> {
    let angle = || prop_oneof![Just(0), Just(225), Just(360), 0..400u16].prop_map(u16::to_be_bytes);
    prop_oneof![
        3 => (0..3u8, 0..140u8).prop_map(|(id, value)| vec![0xB0, id, 0, value]),
        3 => (0..3u8, angle(), angle()).prop_map(|(id, start, sweep)| [[0xDC, id], start, sweep].concat()),
        3 => (0..2u8, 85..130u8).prop_map(|(id, value)| [&[0xC0, id], format!("{value}j").as_bytes()].concat()),
        1 => angle().prop_map(|angle| [[0xB1, 0], angle].concat()),
        1 => (0..120u8, 0..100u8).prop_map(|(x, y)| vec![0xDF, 0, 0, x, 0, y]),
    ]
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn remembering_a_gauge_changes_no_pixel(bodies in prop::collection::vec(body(), 1..40)) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("panel.toml"), PROJECT).unwrap();
        let [mut engine, mut forgetful] = [(); 2].map(|()| {
            let loaded = load(&Source::Folder(folder.path().into()), &Environment::default());
            crate::testing::engine(loaded.unwrap(), Now::default())
        });
        for body in bodies {
            forgetful.context().surface.readings = Default::default();
            prop_assert_eq!(engine.execute(&body).refusal, None);
            forgetful.execute(&body);
            prop_assert!(engine.screenshot() == forgetful.screenshot());
        }
    }
}
