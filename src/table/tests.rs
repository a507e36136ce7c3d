//! Whole files, as people save them, through the readers and writers.

use std::fs;

use super::*;
use crate::front::Source;

const TABLE: &str = "z,t,f\n0,0,0.5\n0.25,0,-1.5\n0.5,0,2\n0,0.1,3\n0.25,0.1,0.004\n0.5,0.1,5\n";
const MATRIX: &str = "0.5,-1.5,2\n3,0.004,5\n";
const VALUES: [f64; 6] = [0.5, -1.5, 2.0, 3.0, 0.004, 5.0];

/// z, t and the values.
type Grid = [Vec<f64>; 3];

fn read_with(text: &str, steps: [Option<f64>; 2], gaps: Gaps) -> Result<Grid, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(file.path(), text).unwrap();
    let source = Source {
        files: vec![file.path().to_owned()],
        name: file.path().to_owned(),
        is_one_per_frame: false,
        steps: steps.map(|step| step.map(|value| Quantity { value, unit: None })),
        dx: None,
        camera: [None; 2],
        usage: Use { gaps, ..Use::PLAIN },
    };
    let traces = source.read().map_err(|error| error.to_string())?.traces;
    Ok([traces.z(), traces.t(), traces.values()].map(<[f64]>::to_vec))
}

fn read(text: &str, dz: Option<f64>, dt: Option<f64>) -> Result<Grid, String> {
    read_with(text, [dz, dt], Gaps::Refused(""))
}

fn expected() -> Grid {
    [vec![0.0, 0.25, 0.5], vec![0.0, 0.1], VALUES.to_vec()]
}

fn respellings(text: &str) -> Vec<String> {
    vec![
        text.to_owned(),
        text.trim_end().to_owned(),
        format!("```csv\n{text}```\n"),
        format!("Run,3,\n{text}"),
        text.replace(',', ";").replace('.', ","),
        text.replace(',', "\t").replace('.', ","),
        text.replace(',', " ").replace('.', ","),
        text.replace(',', " \t  "),
        text.replace(',', "\t\t"),
        text.replace(',', ", "),
        text.replace('\n', ",\n"),
        text.replace('\n', "  # note\n\n% more\n"),
        text.replace("0.004", "4.0D-03").replace("-1.5", "−1.5"),
        text.lines()
            .map(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ",")))
            .collect(),
        format!(
            "sep=,\nFront f against z and t, run 3\nExported,2024-01-02\nV = 0.5\n\n# z, t and f in mm\n{text}"
        ),
    ]
}

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    let (_, rows) = TABLE.split_once('\n').unwrap();
    let headers = [
        "Z,T,F",
        "z [mm],Time (µs),f_mm",
        "z,t,f\nmm,s,mm",
        "# z t f",
        "z\tt\tf",
        "#z,t,f\n# units: mm",
        "z [mm] t [s] f [mm]",
        "Z,T,F\nPosition,Time,Front\n(mm),(sec),(mm)",
        "z (px),frame,x (px)",
    ];
    let mut texts = respellings(TABLE);
    texts.extend(headers.map(|header| format!("{header}\n{rows}")));
    texts.push(format!(
        "z,t,f\n{}",
        rows.lines().rev().collect::<Vec<_>>().join("\n")
    ));
    texts.push(TABLE.replace("\n0,0.1", "\nz,t,f\n0,0.1"));
    texts.push(TABLE.replace('\n', ",\"a, b\nc\"\n"));
    texts.push(TABLE.replace('\n', ",20\n").replacen("20", "T", 1));
    texts.push(TABLE.replace('\n', "\n,,\n"));
    let named = |row: fn(usize, &str) -> String| {
        (1..)
            .zip(rows.lines())
            .map(|(i, line)| row(i, line))
            .collect::<String>()
    };
    texts.push(format!(
        ",z,t,f\n{}",
        named(|i, line| format!("{i},{line}\n"))
    ));
    texts.push(format!(
        "z,t,f\n{}",
        named(|i, line| format!("\"r{i}\",{line}\n"))
    ));
    texts.push(format!(
        "z t f\n{}",
        named(|i, line| format!("{i},{line}\n").replace(',', " "))
    ));
    for text in texts {
        assert_eq!(read(&text, None, None), Ok(expected()), "{text}");
    }
}

#[test]
fn a_matrix_reads_the_same_however_it_is_saved() {
    let labelled = [
        "z0,z1,z2\n0.5,-1.5,2\n3,0.004,5\n,,\n",
        ",a,b,c\n0,0.5,-1.5,2\n1,3,0.004,5\n",
        ",0,1,2\n0,0.5,-1.5,2\n1,3,0.004,5\n",
        ",0.0,0.25,0.5\n0.0,0.5,-1.5,2\n0.1,3,0.004,5\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.5,-1.5,2\n\"2\",3,0.004,5\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 -1.5 2\n\"2\" 3 0.004 5\n",
        " \tX0\tX1\tX2\nY0\t0.5\t-1.5\t2\nY1\t3\t0.004\t5\n",
        "frame,a,b,c\n7,0.5,-1.5,2\n8,3,0.004,5\n",
        ",0.5,-1.5,2\n,3,0.004,5\n",
        "f =\n\n   1.0e-03 *\n\n  500 -1500 2000\n  3000 4 5000\n",
    ];
    for text in respellings(MATRIX)
        .into_iter()
        .chain(labelled.map(str::to_owned))
    {
        assert_eq!(read(&text, Some(0.25), Some(0.1)), Ok(expected()), "{text}");
    }
}

#[test]
fn a_counting_column_is_data_only_if_its_neighbours_advance_with_it() {
    let width = |text| read(text, Some(1.0), Some(1.0)).unwrap()[0].len();
    assert_eq!(width("0,0.5,0.7,0.1\n1,0.6,0.8,0.1\n2,0.7,0.9,0.1\n"), 3);
    assert_eq!(width("0,0.5,0.7,0.1\n1,1.5,1.7,1.1\n2,2.5,2.7,2.1\n"), 4);
}

#[test]
fn every_kind_of_gap_keeps_its_place() {
    let gaps = |text: &str| {
        let [.., values] = read_with(text, [Some(1.0); 2], Gaps::Allowed).unwrap();
        String::from_iter(values.iter().map(|f| if f.is_nan() { '.' } else { 'x' }))
    };
    assert_eq!(gaps("5,6,\n,,\nNaN,#N/A,7\n"), "xx......x");
    assert_eq!(gaps("5\t6\t\t7\n5\t6\t\t7\n"), "xx.xxx.x");
    assert_eq!(gaps(",a,b\n0,5,6\n1,,\n3,5,6\n"), "xx....xx");
    assert_eq!(
        gaps("z,t,f\n0,0,1\n1,0,\n0,1,1\n1,1,1\n1,3,1\n"),
        "x.xx...x"
    );
}

#[test]
fn a_fault_is_named_with_its_place() {
    let refused = |text: &str, cause: &str| {
        let message = read(text, None, None).expect_err(text);
        assert!(message.contains(cause), "{text}\n{message}");
    };
    let table = |from, to, cause| refused(&TABLE.replace(from, to), cause);
    let short = "line 7: 2 cells, but the header has 3; the file seems to be truncated";
    table(".1,5\n", "", short);
    let repeated = "line 8: the sample at z = 0.25, t = 0 is repeated: it is also on line 3";
    refused(&format!("{TABLE}0.25,0,7\n"), repeated);
    let not_finite = "line 3, column `f`: `NaN` is not a finite number";
    table("-1.5", "NaN", not_finite);
    table("-1.5", "", "line 3, column `f`: the cell is empty");
    table("-1.5", "1+2j", "not a real number");
    table("-1.5", "-1,5", "line 3: 4 cells");
    table("0,0,0.5", "n/a,n/a,n/a", "line 2, column `z`");
    table("\n0.25,0,", "\n#N/A,0,", "line 3, column `z`");
    table("z,t,f", "z,t,h", "`f` is missing");
    table("z,t,f", "z (mm),t,f (px)", "give --pixel-size");
    let twice = TABLE.replace('\n', ",1\n").replacen('1', "f", 1);
    refused(&twice, "both mean `f`");
    let commas = TABLE.replace(',', ";").replace('.', ",");
    let doubt = "line 4, column `f`: `2.125` may hold";
    refused(&commas.replace(";2\n", ";2.125\n"), doubt);
    let stray = "line 1: a row of numbers above the header";
    refused(&format!("0,0.2,1\n{TABLE}"), stray);
    refused("z,t,f\n", "no rows");
    refused("", "empty");

    refused("z,t,f\n0,-1e308,1\n0,0,1\n0,1e308,1\n", "too uneven in t");

    let matrix = |from, to, cause| refused(&MATRIX.replace(from, to), cause);
    refused(MATRIX, "--dz is missing");
    matrix(",5\n", "", "line 2: 2 cells, but line 1 has 3");
    matrix("0.5,-1.5", "x,y", "line 1, column 1: `x` is not a number");
    matrix("0.004", "inf", "line 2, column 2");
    matrix(",", "-,", "line 1, column 1: `0.5-` is not a number");
    let labelled = format!("t (s),z0,z1\n{MATRIX}");
    refused(&labelled, "`t (s)` looks like a coordinate");
    matrix("\n3", "\n,,\n3", "line 2: a row with no values");
    refused(
        ",a,b\n0,1.5,2\n1,1.5,2\n3,1.5,2\n",
        "line 4: the row labels skip",
    );
    refused(TABLE.split_once('\n').unwrap().1, "look like z, t and f");
    refused("0,1,2\n0.5,0.5,0.5\n", "column labels");

    let message = read(TABLE, Some(0.3), None).unwrap_err();
    assert!(message.contains("the step in the column `z` is 0.25"));
    let message = read(MATRIX, Some(0.3), Some(-1.0)).unwrap_err();
    assert!(message.contains("--dt must be positive"));
}

#[test]
fn a_fixed_format_cut_inside_its_last_number_is_called_truncated() {
    let rows: String = (0..4).map(|t| format!("0,{t},1.{t}0000e-03\n")).collect();
    for whole in [format!("z,t,f\n{rows}"), rows] {
        let read_without = |cut: usize| read(&whole[..whole.len() - cut], Some(1.0), Some(1.0));
        assert_eq!(read_without(1).unwrap(), read_without(0).unwrap());
        for cut in 2..12 {
            assert!(
                read_without(cut).unwrap_err().contains("truncated"),
                "{cut}"
            );
        }
    }
    assert!(read("0.1234\n0.2345\n0.3456\n0.5", None, Some(1.0)).is_ok());
}

#[test]
fn rounded_coordinates_are_still_even() {
    let step = std::f64::consts::TAU / 64.0;
    let formats: [fn(f64) -> String; 3] = [
        |z| format!("{z:.3}"),
        |z| format!("{z:.4e}"),
        |z| f64::from(z as f32).to_string(),
    ];
    for format in formats {
        let rows: String = (0..64)
            .map(|index| format(f64::from(index) * step) + ",0,1\n")
            .collect();
        let found = read(&format!("z,t,f\n{rows}"), None, None).unwrap()[0].clone();
        assert_eq!(found.len(), 64);
        assert!(found[1] == format(step).parse::<f64>().unwrap());
    }
}

#[test]
fn scattered_points_do_not_allocate_the_grid_that_they_span() {
    let rows: String = (0..50_000)
        .map(|index| format!("{index},{index},1\n"))
        .collect();
    assert!(
        read(&format!("z,t,f\n{rows}"), None, None)
            .unwrap_err()
            .contains("make no frames")
    );
}

#[test]
fn what_is_written_reads_back_and_a_caller_can_name_a_bad_value() {
    let folder = tempfile::tempdir().unwrap();
    for (name, place) in [
        ("out.csv", "line 1, column 2"),
        ("out.NPY", "row 1, column 2"),
    ] {
        let path = folder.path().join(name);
        let mut writer = TableWriter::create_matrix(&path, 2, 3).unwrap();
        VALUES.chunks(3).for_each(|row| writer.row(row).unwrap());
        assert!(!path.exists());
        writer.finish().unwrap();
        let matrix = Matrix::read(&path).unwrap();
        let message = matrix
            .require(|value| value > 0.0, "is not positive")
            .unwrap_err()
            .to_string();
        assert!(
            message.contains(place) && message.ends_with("-1.5 is not positive"),
            "{message}"
        );
        assert_eq!(matrix.into_values(), VALUES);
    }
    let array = npyz::NpyFile::new(fs::File::open(folder.path().join("out.NPY")).unwrap()).unwrap();
    assert_eq!(array.shape(), [2, 3]);
    assert_eq!(array.into_vec::<f64>().unwrap(), VALUES);
}

#[test]
fn a_writer_refuses_nan_and_a_short_array() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.npy");
    let mut writer = TableWriter::create(&path, &["x"], 2).unwrap();
    assert!(writer.row(&[f64::NAN]).is_err());
    assert!(writer.finish().is_err());
    assert!(!path.exists());
}

#[test]
fn mangled_files_never_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    let alphabet: Vec<char> = ",;\t \n\"()#+-.eDij019µ−（".chars().collect();
    let mut accepted = 0;
    for _ in 0..500 {
        let mut text: Vec<char> = if random.bool() { TABLE } else { MATRIX }.chars().collect();
        for _ in 0..random.usize(1..6) {
            text.insert(
                random.usize(..text.len()),
                alphabet[random.usize(..alphabet.len())],
            );
        }
        if let Ok([z, t, values]) = read(&String::from_iter(text), Some(0.25), Some(0.1)) {
            assert_eq!(values.len(), z.len() * t.len());
            assert!(!values.iter().any(|value| value.is_infinite()));
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}
