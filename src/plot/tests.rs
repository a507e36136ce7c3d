use base64::Engine;

use super::*;

fn ticks(axis: &Axis, values: [f64; 2]) -> Vec<String> {
    let ticks = axis.fit(values.into_iter(), 0.0).ticks(5);
    ticks.into_iter().map(|tick| tick.label).collect()
}

fn drawn(y: Axis, curve: Curve) -> String {
    let plot = LinePlot::new("a < b & c", Axis::linear("*x*_{1}"), y);
    svg(&[plot.with([curve]).draw(Size::Page)])
}

/// The path of the first curve in a well-formed SVG.
fn path(svg: &str) -> String {
    let document = roxmltree::Document::parse(svg).unwrap();
    let mut paths = document
        .descendants()
        .filter(|node| node.has_attribute("stroke-dasharray"));
    paths.next().unwrap().attribute("d").unwrap().to_owned()
}

fn strokes(y: Axis, curve: Curve) -> usize {
    path(&drawn(y, curve)).matches('M').count()
}

#[test]
fn ticks_are_round_at_every_scale() {
    let (linear, log) = (Axis::linear(""), Axis::log(""));
    assert_eq!(
        ticks(&linear, [-0.25, 0.65]),
        ["−0.2", "0", "0.2", "0.4", "0.6"]
    );
    assert_eq!(ticks(&linear, [0.0, 2e-9])[1], "0.5×10^{−9}");
    assert_eq!(
        ticks(&log, [1e-20, 1e-1]),
        ["10^{−20}", "10^{−16}", "10^{−12}", "10^{−8}", "10^{−4}"]
    );
    assert_eq!(ticks(&log, [0.02, 0.32]), ["0.02", "0.05", "0.1", "0.2"]);
}

#[test]
fn no_line_crosses_a_pole_or_a_missing_value() {
    let hyperbola = || Curve::new("", [-2.0, -1.0, 1.0, 2.0].map(|x| (x, 1.0 / x)));
    let through = |middle| Curve::new("", (0..).map(f64::from).zip([1.0, 2.0, middle, 2.0, 1.0]));
    assert_eq!(strokes(Axis::linear(""), hyperbola()), 1);
    assert_eq!(strokes(Axis::linear(""), hyperbola().pole(0.0)), 2);
    assert_eq!(strokes(Axis::linear(""), through(f64::NAN)), 2);
    assert_eq!(strokes(Axis::linear(""), through(0.0)), 1);
    assert_eq!(strokes(Axis::log(""), through(0.0)), 2);
}

#[test]
fn any_values_give_finite_coordinates() {
    let values = [
        0.0,
        1.0,
        1.0 + 1e-15,
        -5e-324,
        1e-300,
        f64::MAX,
        f64::MIN,
        f64::INFINITY,
        f64::NAN,
    ];
    for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        let mut map = ColourMap::new(
            "",
            Span::new("", [a, b], 2),
            Span::new("", [0.0, 0.0], 1),
            "",
        );
        map.add(a, 0.0, a);
        map.add(b, 0.0, b);
        let lines =
            [Axis::linear(""), Axis::log("")].map(|y| drawn(y, Curve::new("", [(a, a), (b, b)])));
        for svg in lines.into_iter().chain([svg(&[map.draw(Size::Page)])]) {
            let outside_images = svg.split('"').filter(|part| !part.starts_with("data:"));
            let text: String = outside_images.collect();
            assert!(!text.contains("NaN") && !text.contains("inf"), "{a}, {b}");
        }
    }
}

#[test]
fn a_long_curve_is_thinned_but_keeps_its_spike() {
    let points = (0..100_000).map(|x| (f64::from(x), f64::from(x == 54_321)));
    let path = path(&drawn(
        Axis::linear("").range(0.0, 1.0),
        Curve::new("", points),
    ));
    assert!(path.len() < 100 && path.contains(" 0.0 "), "{path}");
}

/// The rows of a map's picture, each after its filter byte.
fn picture(map: &ColourMap) -> Vec<u8> {
    let svg = svg(&[map.draw(Size::Page)]);
    let encoded = svg
        .split("base64,")
        .nth(1)
        .unwrap()
        .split('"')
        .next()
        .unwrap();
    let png = base64::engine::general_purpose::STANDARD
        .decode(encoded)
        .unwrap();
    let start = png.windows(4).position(|kind| kind == b"IDAT").unwrap() + 4;
    miniz_oxide::inflate::decompress_to_vec_zlib(&png[start..png.len() - 16]).unwrap()
}

#[test]
fn a_map_has_y_upwards_and_leaves_missing_cells_blank() {
    let mut map = ColourMap::new(
        "",
        Span::new("", [1.0, 0.0], 2),
        Span::new("", [0.0, 5.0], 2),
        "",
    );
    for (x, y, value) in [
        (0.0, 0.0, 3.0),
        (1.0, 0.0, 4.0),
        (0.0, 5.0, 5.0),
        (1.0, 5.0, f64::NAN),
    ] {
        map.add(x, y, value);
    }
    assert_eq!(picture(&map), [0, 255, 0, 0, 1, 128]);
}

#[test]
fn a_large_map_of_noise_stays_small_and_has_no_holes() {
    let span = || Span::new("", [0.0, 599.0], 600);
    let (mut map, mut random) = (
        ColourMap::new("", span(), span(), ""),
        fastrand::Rng::with_seed(1),
    );
    for index in 0..600 * 600 {
        map.add(f64::from(index % 600), f64::from(index / 600), random.f64());
    }
    assert!(svg(&[map.draw(Size::Page)]).len() < 200_000);
    assert!(picture(&map).chunks(481).all(|row| !row[1..].contains(&0)));
}
