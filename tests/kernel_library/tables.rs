//! Every row of the reference tables, which were computed with mpmath from the printed Θ integrals.

use std::collections::HashMap;

use crackfront::kernel::{Crack, Medium, Side};
use num_complex::Complex64;

/// A row's numbers by column, without its empty cells.
type Row = HashMap<String, f64>;

fn rows(table: &str, count: usize) -> Vec<Row> {
    let path = format!("{}/tests/reference/{table}.csv", env!("CARGO_MANIFEST_DIR"));
    let filled = |(name, cell): (String, Option<f64>)| Some((name, cell?));
    let rows: Vec<Row> = csv::Reader::from_path(path)
        .unwrap()
        .deserialize::<HashMap<String, Option<f64>>>()
        .map(|cells| cells.unwrap().into_iter().filter_map(filled).collect())
        .collect();
    assert_eq!(rows.len(), count, "rows in {table}");
    rows
}

type Kernel<'a> = &'a dyn Fn(&Crack, &Row) -> Complex64;

fn crack(row: &Row) -> Crack {
    Medium::mode_one(row["nu"])
        .unwrap()
        .at_speed(row["V"])
        .unwrap()
}

/// Holds a column to the accuracy contract. The tables' inputs are decimal, so beside a branch point
/// their rounding alone moves a value by more than 1e-12.
fn assert_column(rows: &[Row], column: &str, kernel: Kernel) {
    for row in rows {
        let expected = match row.get(column) {
            Some(real) => real.into(),
            None => Complex64::new(row[&format!("{column}_re")], row[&format!("{column}_im")]),
        };
        let value = kernel(&crack(row), row);
        let (error, scale) = ((value - expected).norm(), expected.norm().max(1.0));
        let one_ulp = |input: &str| {
            let mut row = row.clone();
            row.entry(input.to_owned()).and_modify(|x| *x = x.next_up());
            (kernel(&crack(&row), &row) - value).norm()
        };
        let effect = || ["V", "s", "omega", "t"].map(one_ulp).iter().sum::<f64>();
        assert!(
            error <= 1e-12 * scale || error <= (50.0 * effect()).min(1e-8 * scale),
            "{column} is off by {error:e} in {row:?}"
        );
    }
}

#[test]
fn constants() {
    let rows = rows("constants", 88);
    assert_column(&rows, "a", &|crack, _| crack.medium().a().unwrap().into());
    assert_column(&rows, "c", &|crack, _| crack.medium().c().unwrap().into());
    assert_column(&rows, "k", &|crack, _| crack.k().into());
    assert_column(&rows, "g", &|crack, _| crack.g().into());
    assert_column(&rows, "pi1", &|crack, _| crack.pi1().into());
    assert_column(&rows, "pi2", &|crack, _| crack.pi2().into());
    assert_column(&rows, "Q1", &|crack, _| crack.q1().into());
    assert_column(&rows, "s1", &|crack, _| crack.s1().unwrap().into());
    let (with, without): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| row.contains_key("s2"));
    assert_column(&with, "s2", &|crack, _| crack.s2().unwrap().into());
    for row in &without {
        assert_eq!(crack(row).s2(), None, "{row:?}");
    }
}

#[test]
fn frequency_kernels() {
    let rows = rows("p_kernels", 132);
    assert_column(&rows, "P1", &|crack, row| crack.p1(row["s"]).unwrap());
    assert_column(&rows, "P2", &|crack, row| crack.p2(row["s"]).unwrap());
}

#[test]
fn time_kernels() {
    let rows = rows("a_kernels", 88);
    assert_column(&rows, "A1", &|crack, row| {
        crack.a1(row["k"], row["t"]).unwrap().into()
    });
    assert_column(&rows, "A2", &|crack, row| {
        crack.a2(row["k"], row["t"]).unwrap().into()
    });
}

#[test]
fn wiener_hopf_coefficients() {
    let rows = rows("lambda", 148);
    for (column, side) in [("plus", Side::Plus), ("minus", Side::Minus)] {
        assert_column(&rows, column, &|crack, row| {
            let order = row["n"] as usize;
            crack.lambda(side, row["k"], row["omega"], order).unwrap()[order - 1]
        });
    }
}
