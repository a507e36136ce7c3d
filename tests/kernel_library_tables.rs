//! Every row of the reference tables, which were computed with mpmath from the printed Θ integrals.

use std::collections::HashMap;

use crackfront::kernel::{Crack, Medium, Side};
use num_complex::Complex64;

/// A row's numbers by column, without its empty cells.
type Row = HashMap<String, f64>;

fn rows(table: &str, count: usize) -> Vec<(Crack, Row)> {
    let path = format!("{}/tests/reference/{table}.csv", env!("CARGO_MANIFEST_DIR"));
    let rows: Vec<_> = csv::Reader::from_path(path)
        .unwrap()
        .deserialize::<HashMap<String, Option<f64>>>()
        .map(|cells| {
            let row: Row = cells
                .unwrap()
                .into_iter()
                .filter_map(|(name, cell)| Some((name, cell?)))
                .collect();
            (
                Medium::mode_one(row["nu"])
                    .unwrap()
                    .at_speed(row["V"])
                    .unwrap(),
                row,
            )
        })
        .collect();
    assert_eq!(rows.len(), count, "rows in {table}");
    rows
}

#[track_caller]
fn assert_cell(row: &Row, column: &str, value: impl Into<Complex64>) {
    let expected = match row.get(column) {
        Some(real) => real.into(),
        None => Complex64::new(row[&format!("{column}_re")], row[&format!("{column}_im")]),
    };
    let error = (value.into() - expected).norm() / expected.norm().max(1.0);
    assert!(error < 1e-12, "{column} is off by {error:e} in {row:?}");
}

#[test]
fn constants() {
    for (crack, row) in rows("constants", 88) {
        assert_cell(&row, "a", crack.medium().a().unwrap());
        assert_cell(&row, "c", crack.medium().c().unwrap());
        assert_cell(&row, "k", crack.k());
        assert_cell(&row, "g", crack.g());
        assert_cell(&row, "pi1", crack.pi1());
        assert_cell(&row, "pi2", crack.pi2());
        assert_cell(&row, "Q1", crack.q1());
        for (column, root) in [("s1", crack.s1()), ("s2", crack.s2())] {
            match root {
                Some(root) => assert_cell(&row, column, root),
                None => assert!(!row.contains_key(column), "{column} is missed in {row:?}"),
            }
        }
    }
}

#[test]
fn frequency_kernels() {
    for (crack, row) in rows("p_kernels", 132) {
        assert_cell(&row, "P1", crack.p1(row["s"]).unwrap());
        assert_cell(&row, "P2", crack.p2(row["s"]).unwrap());
    }
}

#[test]
fn time_kernels() {
    for (crack, row) in rows("a_kernels", 88) {
        assert_cell(&row, "A1", crack.a1(row["k"], row["t"]).unwrap());
        assert_cell(&row, "A2", crack.a2(row["k"], row["t"]).unwrap());
    }
}

#[test]
fn wiener_hopf_coefficients() {
    for (crack, row) in rows("lambda", 148) {
        for (column, side) in [("plus", Side::Plus), ("minus", Side::Minus)] {
            let series = crack
                .lambda(side, row["k"], row["omega"], row["n"] as usize)
                .unwrap();
            assert_cell(&row, column, *series.last().unwrap());
        }
    }
}
