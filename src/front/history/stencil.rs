//! Polynomials through neighbouring samples in time. Near an end of the record they are one-sided.

/// The samples that one piece of the interpolant passes through.
pub(super) const WIDTH: usize = 6;
/// How many of those lie before the piece's own interval, and how many after it.
pub(super) const REACH: usize = WIDTH / 2 - 1;

/// Lagrange's polynomial of one of the nodes 0, 1, …, `count` − 1, without its factor at `skipped`.
fn partial_basis(node: usize, skipped: usize, count: usize, x: f64) -> f64 {
    (0..count)
        .filter(|&other| other != node && other != skipped)
        .map(|other| (x - other as f64) / (node as f64 - other as f64))
        .product()
}

/// Lagrange's polynomial that is 1 at `node` and 0 at the rest of 0, 1, …, `count` − 1.
pub(super) fn basis(node: usize, count: usize, x: f64) -> f64 {
    partial_basis(node, node, count, x)
}

/// The first sample and the weights that give the interpolant at `x`, in steps from the first time.
pub(crate) fn interpolation(x: f64, times: usize) -> (usize, Vec<f64>) {
    let count = WIDTH.min(times);
    let first = (x as usize).saturating_sub(REACH).min(times - count);
    let weights = (0..count).map(|node| basis(node, count, x - first as f64));
    (first, weights.collect())
}

/// The first sample and the weights that give dt × f_t at a sample, to sixth order.
pub(super) fn derivative(time: usize, times: usize) -> (usize, Vec<f64>) {
    let count = (WIDTH + 1).min(times);
    let first = time.saturating_sub(WIDTH / 2).min(times - count);
    let x = (time - first) as f64;
    let weight = |node: usize| {
        (0..count)
            .filter(|&other| other != node)
            .map(|other| partial_basis(node, other, count, x) / (node as f64 - other as f64))
            .sum()
    };
    (first, (0..count).map(weight).collect())
}
