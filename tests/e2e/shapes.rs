//! DF to F6 and B0, against geometry worked out here in floating point.

use std::f64::consts::TAU;

use crate::support::*;

/// A convex outline through pixel centres, clockwise on the screen.
type Outline = Vec<[f64; 2]>;

fn rounded([left, top, right, bottom]: [f64; 4], [rx, ry]: [f64; 2]) -> Outline {
    let point = |step: u32| {
        let (sin, cos) = ((f64::from(step) + 0.5) * TAU / 64.0).sin_cos();
        let x = if cos > 0.0 { right - rx } else { left + rx };
        let y = if sin > 0.0 { bottom - ry } else { top + ry };
        [x + rx * cos, y + ry * sin]
    };
    (0..64).map(point).collect()
}

fn edges(outline: &Outline) -> impl Iterator<Item = (&[f64; 2], &[f64; 2])> {
    outline.iter().zip(outline.iter().cycle().skip(1))
}

/// How far outside a pixel is; negative inside.
fn depth(outline: &Outline, x: u32, y: u32) -> f64 {
    let beyond = |([x0, y0], [x1, y1]): (&[f64; 2], &[f64; 2])| {
        let (dx, dy) = (x1 - x0, y1 - y0);
        (dy * (f64::from(x) - x0) - dx * (f64::from(y) - y0)) / dx.hypot(dy)
    };
    edges(outline).map(beyond).fold(f64::MIN, f64::max)
}

/// Expects each band of depths to have its colour. Between bands, edges may blend.
#[track_caller]
fn assert_bands(screen: &Screen, outline: &Outline, bands: &[(f64, f64, Color)]) {
    for (x, y, color) in screen.pixels() {
        let depth = depth(outline, x, y);
        if let Some(band) = bands.iter().find(|band| (band.0..band.1).contains(&depth)) {
            assert_eq!(
                color, band.2,
                "({x}, {y}) at depth {depth:.1} of {screen:?}"
            );
        }
    }
}

/// Expects red at or beside every point of the outline.
#[track_caller]
fn assert_unbroken(screen: &Screen, outline: &Outline) {
    for ([x0, y0], [x1, y1]) in edges(outline) {
        for share in (0..50).map(|step| f64::from(step) / 50.0) {
            let [x, y] = [x0 + (x1 - x0) * share, y0 + (y1 - y0) * share].map(|v| v.round() as u32);
            let near = screen.crop([x - 1, y - 1, 3, 3]);
            let has_red = near.pixels().any(|pixel| pixel.2 >> 16 > 0x70);
            assert!(has_red, "a gap at ({x}, {y}) of {screen:?}");
        }
    }
}

/// Draws a shape with `first` as an outline, then filled, then framed if `frame` has a width.
#[track_caller]
fn check_family(first: u8, table: &str, keys: &str, outline: &Outline, frame: Option<u32>) {
    let framed = |width| format!("stroke = '#ff0000', fill = '#0000ff', stroke_width = {width}");
    let inks = ["stroke = '#ff0000'".into(), "fill = '#0000ff'".into()];
    let record = |ink| format!("{{ id = 7, {keys}, {ink} }}");
    let records: Vec<_> = inks
        .into_iter()
        .chain(frame.map(framed))
        .map(record)
        .collect();
    let panel = Panel::start(Project::new(&format!("{table} = [{}]", records.join(", "))));
    let draw = |variant: u8| {
        panel.reset();
        panel.refuses(
            0x01,
            &[&hex(&[first + variant, 8]), &hex(&[first + variant, 7, 0])],
        );
        panel.draw(&[&hex(&[first + variant, 7])])
    };
    let screen = draw(0);
    assert_bands(
        &screen,
        outline,
        &[(-999.0, -1.5, BACKGROUND), (1.5, 999.0, BACKGROUND)],
    );
    assert_unbroken(&screen, outline);
    assert_bands(
        &draw(1),
        outline,
        &[(-999.0, -0.8, BLUE), (1.5, 999.0, BACKGROUND)],
    );
    if let Some(width) = frame.map(f64::from) {
        let screen = draw(2);
        let bands = [
            (-999.0, -1.3, BLUE),
            (1.5, width - 0.5, RED),
            (width + 3.0, 999.0, BACKGROUND),
        ];
        assert_bands(&screen, outline, &bands);
        assert_unbroken(&screen, outline);
    }
}

#[test]
fn circles_are_e1_to_e3() {
    let outline = rounded([40.0, 20.0, 120.0, 100.0], [40.0, 40.0]);
    check_family(
        0xE1,
        "circle",
        "center = [80, 60], radius = 40",
        &outline,
        Some(5),
    );
}

#[test]
fn ellipses_are_e4_to_e6() {
    let outline = rounded([20.0, 30.0, 140.0, 90.0], [60.0, 30.0]);
    check_family(
        0xE4,
        "ellipse",
        "center = [80, 60], radii = [60, 30]",
        &outline,
        Some(5),
    );
}

#[test]
fn rounded_rectangles_are_ea_to_ec() {
    let outline = rounded([20.0, 30.0, 140.0, 90.0], [24.0, 12.0]);
    let keys = "from = [20, 30], to = [140, 90], radius = [24, 12]";
    check_family(0xEA, "rectangle", keys, &outline, Some(5));
}

#[test]
fn polygons_are_ed_to_f3() {
    let points = [
        [80.0, 10.0],
        [140.0, 50.0],
        [110.0, 105.0],
        [40.0, 100.0],
        [15.0, 45.0],
    ];
    let triangle = [points[0], points[2], points[4]];
    for (first, points, frame) in [
        (0xED, &triangle[..], Some(1)),
        (0xF0, &points[..4], None),
        (0xF2, &points, None),
    ] {
        let keys = format!("points = {points:.0?}");
        check_family(first, "polygon", &keys, &points.to_vec(), frame);
    }
}

#[test]
fn rectangle_corners_are_inclusive_and_a_frame_lies_outside() {
    let panel = Panel::start(Project::new(
        "rectangle = [
            { id = 0, from = [10, 10], to = [29, 19], stroke = '#ff0000' },
            { id = 0, from = [59, 19], to = [40, 10], fill = '#0000ff' },
            { id = 0, from = [80, 10], to = [99, 19], stroke = '#ff0000', fill = '#0000ff', stroke_width = 3 },
            { id = 1, from = [-500, 110], to = [900, 700], fill = '#00ff00' },
        ]",
    ));
    let expected = Screen::blank()
        .with([10, 10, 20, 10], RED)
        .with([11, 11, 18, 8], BACKGROUND)
        .with([40, 10, 20, 10], BLUE)
        .with([77, 7, 26, 16], RED)
        .with([80, 10, 20, 10], BLUE)
        .with([0, 110, 160, 10], GREEN);
    panel
        .draw(&["E7 00", "E8 00", "E9 00", "E8 01"])
        .assert_is(&expected);
}

#[test]
fn curved_edges_are_smooth_unless_the_project_says_not() {
    let circle = "circle = [{ id = 0, center = [80, 60], radius = 40, fill = '#ffffff' }]";
    let blended = |screen: &Screen| 160 * 120 - screen.count(WHITE) - screen.count(BACKGROUND);
    let smooth = Panel::start(Project::new(circle)).draw(&["E2 00"]);
    assert!(blended(&smooth) > 150);
    let project = Project::with_screen(&format!("{SCREEN}\nantialias = false"), circle);
    let sharp = Panel::start(project).draw(&["E2 00"]);
    assert_eq!(blended(&sharp), 0);
    assert_eq!(sharp.ink(), [40, 20, 81, 81]);
}

#[test]
fn a_clipped_shape_is_the_visible_part_of_the_whole_one() {
    let panel = Panel::start(Project::new(
        "circle = [
            { id = 0, center = [80, 60], radius = 40, fill = '#ffffff' },
            { id = 1, center = [0, 0], radius = 40, fill = '#ffffff' },
            { id = 2, center = [80, 60], radius = 8000, fill = '#ff0000' },
        ]",
    ));
    let quarter = panel.draw(&["E2 00"]).crop([80, 60, 80, 60]);
    panel.reset();
    panel
        .draw(&["E2 01"])
        .assert_is(&Screen::blank().with_picture([0, 0], &quarter));
    panel
        .draw(&["E2 02"])
        .assert_is(&Screen::filled([160, 120], RED));
}

#[test]
fn a_point_is_at_its_records_place_unless_one_is_sent() {
    let panel = Panel::start(Project::new(
        "point = [
            { id = 0, radius = 2, color = '#ff0000', square = true, at = [10, 10] },
            { id = 1, radius = 20, color = '#0000ff' },
        ]",
    ));
    let expected = Screen::blank()
        .with([8, 8, 5, 5], RED)
        .with([30, 62, 5, 5], RED);
    panel
        .draw(&["DF 00", "DF 00 00 20 00 40"])
        .assert_is(&expected);
    panel.refuses(
        0x01,
        &["DF 01", "DF 02", "DF 00 00 20", "DF 00 00 20 00 40 00"],
    );
    panel.reset();
    let disc = rounded([60.0, 28.0, 100.0, 68.0], [20.0, 20.0]);
    let bands = [(-999.0, -0.8, BLUE), (1.5, 999.0, BACKGROUND)];
    assert_bands(&panel.draw(&["DF 01 00 50 00 30"]), &disc, &bands);
}

#[test]
fn a_line_includes_both_ends_and_has_its_width() {
    let panel = Panel::start(Project::new(
        "line = [
            { id = 0, from = [10, 10], to = [50, 10], color = '#ff0000' },
            { id = 1, from = [100, 50], to = [100, 20], color = '#00ff00', width = 3 },
            { id = 2, from = [20, 20], to = [100, 80], color = '#0000ff', width = 10 },
        ]",
    ));
    let expected = Screen::blank()
        .with([10, 10, 41, 1], RED)
        .with([99, 20, 3, 31], GREEN);
    panel.draw(&["E0 00", "E0 01"]).assert_is(&expected);
    panel.reset();
    let slab = vec![[23.0, 16.0], [103.0, 76.0], [97.0, 84.0], [17.0, 24.0]];
    let bands = [(-999.0, -0.8, BLUE), (1.5, 999.0, BACKGROUND)];
    assert_bands(&panel.draw(&["E0 02"]), &slab, &bands);
}

#[test]
fn a_cylinder_stands_on_its_base_and_shows_its_top() {
    let record = "cylinder = [{ id = 0, center = [80, 90], radii = [30, 10], height = 60, fill = '#0000ff', top = '#00ff00' }]";
    let screen = Panel::start(Project::new(record)).draw(&["F4 00"]);
    assert_eq!(screen.ink(), [50, 20, 61, 81]);
    screen
        .crop([50, 42, 61, 48])
        .assert_is(&Screen::filled([61, 48], BLUE));
    let probes = [(80, 30), (80, 38), (80, 98), (51, 21), (51, 99)].map(|(x, y)| screen.at(x, y));
    assert_eq!(probes, [GREEN, GREEN, BLUE, BACKGROUND, BACKGROUND]);
}

#[test]
fn a_box_shows_its_front_top_and_side() {
    let record = "box = [{ id = 0, from = [20, 50], to = [79, 99], depth = [30, -20], fill = '#0000ff', top = '#00ff00', side = '#ff0000' }]";
    let screen = Panel::start(Project::new(record)).draw(&["F5 00"]);
    let hull = [[20, 50], [50, 30], [109, 30], [109, 79], [79, 99], [20, 99]];
    let hull = hull.map(|corner| corner.map(f64::from)).to_vec();
    assert_bands(&screen, &hull, &[(1.5, 999.0, BACKGROUND)]);
    screen
        .crop([20, 50, 60, 50])
        .assert_is(&Screen::filled([60, 50], BLUE));
    let probes = [(65, 40), (95, 65), (22, 32), (107, 97)].map(|(x, y)| screen.at(x, y));
    assert_eq!(probes, [GREEN, RED, BACKGROUND, BACKGROUND]);
}

#[test]
fn a_table_has_equal_cells_between_its_lines() {
    let record = "table = [{ id = 0, at = [10, 10], cell = [20, 10], columns = 3, rows = 2, stroke = '#ff0000', stroke_width = 2, fill = '#0000ff', header_row = '#00ff00' }]";
    let mut expected = Screen::blank().with([10, 10, 68, 26], RED);
    for x in [12, 34, 56] {
        expected = expected
            .with([x, 12, 20, 10], GREEN)
            .with([x, 24, 20, 10], BLUE);
    }
    Panel::start(Project::new(record))
        .draw(&["F6 00"])
        .assert_is(&expected);
}

const BARS: &str = "bar = [
    { id = 0, at = [10, 10], size = [100, 50], color = '#00ff00', direction = 'up' },
    { id = 1, at = [10, 10], size = [100, 50], color = '#00ff00', direction = 'down' },
    { id = 2, at = [10, 10], size = [100, 50], color = '#00ff00', direction = 'left' },
    { id = 3, at = [10, 10], size = [100, 50], color = '#00ff00', direction = 'right' },
    { id = 4, at = [10, 10], size = [100, 50], color = '#00ff00', direction = 'right', track = '#0000ff', max = 1000 },
    { id = 5, at = [10, 10], size = [100, 50], color = '#00ff00', direction = 'right', track = '#0000ff', radius = 20 },
]";

#[test]
fn a_bars_value_is_a_length_in_pixels_clamped_to_the_track() {
    let panel = Panel::start(Project::new(BARS));
    let parts = [
        [10, 40, 100, 20],
        [10, 10, 100, 20],
        [90, 10, 20, 50],
        [10, 10, 20, 50],
    ];
    for (id, part) in parts.into_iter().enumerate() {
        let bar = |value| panel.draw(&[&format!("B0 {id:02X} {value}")]);
        bar("FF FF").assert_is(&Screen::blank().with([10, 10, 100, 50], GREEN));
        bar("00 14").assert_is(&Screen::blank().with(part, GREEN));
        bar("00 00").assert_is(&Screen::blank());
    }
    panel.refuses(
        0x01,
        &["B0 00", "B0 00 14", "B0 00 00 14 00", "B0 09 00 14"],
    );
}

#[test]
fn a_bar_with_a_max_scales_its_value_over_its_track() {
    let panel = Panel::start(Project::new(BARS));
    let track = Screen::blank().with([10, 10, 100, 50], BLUE);
    for (value, length) in [("00 FA", 25), ("03 E8", 100), ("00 00", 0), ("03 E9", 100)] {
        let expected = track.clone().with([10, 10, length, 50], GREEN);
        panel
            .draw(&[&format!("B0 04 {value}")])
            .assert_is(&expected);
    }
}

#[test]
fn a_rounded_bar_stays_in_its_track_and_keeps_no_trace_of_earlier_values() {
    let panel = Panel::start(Project::new(BARS));
    let short = panel.draw(&["B0 05 00 05"]);
    assert_bands(
        &short,
        &rounded([10.0, 10.0, 109.0, 59.0], [20.0, 20.0]),
        &[(1.5, 999.0, BACKGROUND)],
    );
    assert_eq!([short.at(12, 35), short.at(17, 35)], [GREEN, BLUE]);
    panel
        .draw(&["B0 05 00 64", "B0 05 00 30", "B0 05 00 05"])
        .assert_is(&short);
}
