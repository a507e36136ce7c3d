use super::smoother::{fit, response};

#[test]
fn the_smoother_halves_the_wave_that_a_gaussian_halves() {
    for width in [2.0, 9.0, 300.0] {
        let (angle, count) = (1.1774 / width, 60 * width as usize);
        let wave = |j: usize| (angle * (j as f64 - (count / 2) as f64)).cos();
        let line: Vec<_> = (0..count).map(|j| [1e3 + wave(j), 1.0]).collect();
        let left = fit(&line, width)[count / 2] - 1e3;
        assert!(
            (left - response(width, angle)).abs() < 1e-5,
            "{width}: {left}"
        );
        assert!((left - 0.5).abs() < 0.03);
    }
}

#[test]
fn a_parabola_is_kept_across_gaps_and_to_both_ends() {
    let parabola = |j: usize| 5.0 + 0.3 * j as f64 - 0.01 * (j * j) as f64;
    let sample = |j: usize| {
        if j % 17 < 9 {
            [0.0; 2]
        } else {
            [parabola(j), 1.0]
        }
    };
    for width in [0.0, 4.0] {
        let curve = fit(&(0..60).map(sample).collect::<Vec<_>>(), width);
        assert!((0..60).all(|j| (curve[j] - parabola(j)).abs() < 1e-8));
    }
}
