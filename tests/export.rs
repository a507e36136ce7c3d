//! Exported kernels, compiled or run, against the library's own numbers.

mod common;

use std::path::Path;
use std::process::Command;

use common::crackfront;
use num_complex::Complex64;

const NAMES: &str = "dG1 dG2 dG3 Lambda3m I2";

/// (A, k, ω, phase). The second is faster than the shear waves, and slower than the longitudinal.
const WAVES: [[f64; 4]; 2] = [[0.5, 1.0, -0.4, 0.3], [0.2, -2.0, 2.3, 1.0]];

/// A call to an exported function, and what its value is multiplied by.
struct Call {
    modes: Vec<(f64, f64)>,
    weight: Complex64,
}

/// The weighted sum of the calls to `name` must be `expected`.
struct Check {
    name: &'static str,
    calls: Vec<Call>,
    expected: Complex64,
}

struct Theory {
    model: &'static str,
    /// The medium as flags, and as the first arguments of an exported function.
    flags: &'static str,
    arguments: &'static str,
}

const THEORIES: [Theory; 2] = [
    Theory {
        model: "scalar",
        flags: "--speed 0.3",
        arguments: "0.3",
    },
    Theory {
        model: "mode1",
        flags: "--nu 0.25 --speed 0.6",
        arguments: "0.25, 0.6",
    },
];

impl Theory {
    /// The one row of a command's table, as a function from a column's name to its value.
    fn library(&self, command: &str) -> impl Fn(&str) -> f64 + use<> {
        let line = format!("{command} --model {} {}", self.model, self.flags);
        let table = crackfront(&line.split(' ').collect::<Vec<_>>()).succeeds();
        move |name| {
            let mut rows = table.lines().map(|line| line.split(','));
            let column = rows
                .next()
                .unwrap()
                .position(|heading| heading == name)
                .expect(name);
            rows.next().unwrap().nth(column).unwrap().parse().unwrap()
        }
    }

    fn checks(&self) -> Vec<Check> {
        let waves = WAVES.map(|[a, k, omega, phase]| format!("--wave {a},{k},{omega},{phase}"));
        let series = self.library(&format!(
            "release-rate {} --z 0 --t 0 --order 3",
            waves.join(" ")
        ));
        let mut checks: Vec<_> = (1..)
            .zip(["dG1", "dG2", "dG3"])
            .map(|(order, name)| Check {
                name,
                calls: calls_on_waves(order),
                expected: series(name).into(),
            })
            .collect();

        // These two use the constants Q and pi. I2 is by (B.80).
        let (k, omega) = (-1.0, 1.1);
        let lambda = self.library(&format!("kernel Lambda3m --k {k} --omega {omega}"));
        let kernel = self.library(&format!("kernel P2 pi1 pi2 --s {omega}"));
        let p2 = Complex64::new(kernel("P2_re"), kernel("P2_im"));
        let i2 = kernel("pi2") * omega * omega - kernel("pi1") * k * k - Complex64::I * omega * p2;
        for (name, expected) in [
            (
                "Lambda3m",
                Complex64::new(lambda("Lambda3m_re"), lambda("Lambda3m_im")),
            ),
            ("I2", i2),
        ] {
            checks.push(Check {
                name,
                calls: vec![Call {
                    modes: vec![(k, omega)],
                    weight: Complex64::ONE,
                }],
                expected,
            });
        }
        checks
    }

    /// The arguments of a call, with `list` around each list of numbers.
    fn call(&self, name: &str, call: &Call, [open, close]: [&str; 2]) -> String {
        let (k, omega): (Vec<_>, Vec<_>) = call
            .modes
            .iter()
            .map(|(k, omega)| (format!("{k:?}"), format!("{omega:?}")))
            .unzip();
        let loading = match (self.model, name) {
            ("scalar", "dG1") => ", 0.0",
            ("scalar", "dG2") => ", 0.0, 0.0",
            _ => "",
        };
        format!(
            "{}, {open}{}{close}, {open}{}{close}{loading}",
            self.arguments,
            k.join(", "),
            omega.join(", ")
        )
    }
}

/// Each choice of `order` modes of the waves in one order only, which relies on the kernel's symmetry.
fn calls_on_waves(order: u32) -> Vec<Call> {
    let modes: Vec<_> = (WAVES.iter())
        .flat_map(|&[a, k, omega, phase]| {
            [1.0, -1.0].map(|s| {
                (
                    Complex64::from_polar(a / 2.0, s * phase),
                    (s * k, s * omega),
                )
            })
        })
        .collect();
    let mut weights = std::collections::BTreeMap::<_, Complex64>::new();
    for index in 0..modes.len().pow(order) {
        let mut choice: Vec<_> = (0..order)
            .map(|place| index / modes.len().pow(place) % modes.len())
            .collect();
        choice.sort();
        let weight: Complex64 = choice.iter().map(|&j| modes[j].0).product();
        *weights.entry(choice).or_default() += weight;
    }
    weights
        .into_iter()
        .map(|(choice, weight)| Call {
            modes: choice.iter().map(|&j| modes[j].1).collect(),
            weight,
        })
        .collect()
}

#[track_caller]
fn run(directory: &Path, program: impl AsRef<std::ffi::OsStr>, arguments: &str) -> String {
    let output = Command::new(program)
        .args(arguments.split_whitespace())
        .current_dir(directory)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// `execute` gets a directory, the exported source, the calls as (name, arguments), and the arguments
/// of a call to dG3 at V = 1.5. It prints each value's two parts, and last whether that call was refused.
fn check_language(
    format: &str,
    list: [&str; 2],
    execute: impl Fn(&Path, String, &[(&str, String)], &str) -> String,
) {
    for theory in &THEORIES {
        let line = format!(
            "derive {NAMES} dG1 --model {} --format {format}",
            theory.model
        );
        let source = crackfront(&line.split(' ').collect::<Vec<_>>()).succeeds();
        let checks = theory.checks();
        let calls: Vec<_> = (checks.iter())
            .flat_map(|check| {
                check
                    .calls
                    .iter()
                    .map(|call| (check.name, theory.call(check.name, call, list)))
            })
            .collect();
        let arguments = if theory.model == "scalar" {
            "1.5"
        } else {
            "0.25, 1.5"
        };
        let too_fast = Theory {
            arguments,
            ..*theory
        }
        .call("dG3", &calls_on_waves(3)[0], list);

        let output = execute(
            tempfile::tempdir().unwrap().path(),
            source,
            &calls,
            &too_fast,
        );
        let mut words = output.split_whitespace();
        let mut number = || words.next().unwrap().parse::<f64>().unwrap();
        for Check {
            name,
            calls,
            expected,
        } in &checks
        {
            let found: Complex64 = calls
                .iter()
                .map(|call| call.weight * Complex64::new(number(), number()))
                .sum();
            assert!(
                (found - expected).norm() < 1e-10,
                "{name} in {}: {found} for {expected}",
                theory.model
            );
        }
        assert_eq!(words.collect::<Vec<_>>(), ["refused"]);
    }
}

#[test]
fn c_agrees_with_the_library() {
    check_language(
        "c",
        ["(double[]){", "}"],
        |directory, mut source, calls, too_fast| {
            source += "#include <stdio.h>\nint main(void) {\ndouble complex x;\n";
            for (name, arguments) in calls {
                source += &format!(
                    "if ({name}({arguments}, &x)) printf(\"%.17g %.17g\\n\", creal(x), cimag(x));\n"
                );
            }
            source += &format!("if (!dG3({too_fast}, &x)) puts(\"refused\");\n}}\n");
            std::fs::write(directory.join("main.c"), source).unwrap();
            run(
                directory,
                "gcc",
                "-std=c99 -pedantic -Wall -Wextra -Werror main.c -o main -lm",
            );
            run(directory, directory.join("main"), "")
        },
    );
}

#[test]
fn rust_agrees_with_the_library() {
    check_language(
        "rust",
        ["[", "]"],
        |directory, mut source, calls, too_fast| {
            source += "fn main() {\n";
            for (name, arguments) in calls {
                source += &format!(
                    "if let Some(Complex(x, y)) = {name}({arguments}) {{ println!(\"{{x}} {{y}}\"); }}\n"
                );
            }
            source += &format!("if dG3({too_fast}).is_none() {{ println!(\"refused\"); }}\n}}\n");
            std::fs::write(directory.join("main.rs"), source).unwrap();
            // The compiler that belongs to this cargo, even where neither is on the path.
            let beside_cargo = Path::new(env!("CARGO")).with_file_name("rustc");
            let rustc = if beside_cargo.exists() {
                beside_cargo
            } else {
                "rustc".into()
            };
            run(
                directory,
                rustc,
                "--edition 2021 -D warnings main.rs -o main",
            );
            run(directory, directory.join("main"), "")
        },
    );
}

#[test]
fn python_agrees_with_the_library() {
    if Command::new("python3").arg("--version").output().is_err() {
        // Written past the test harness, which hides what a passing test prints.
        let notice = b"skipped: the Python export, as python3 is missing\n";
        return std::io::Write::write_all(&mut std::io::stderr(), notice).unwrap();
    }
    check_language(
        "python",
        ["[", "]"],
        |directory, mut source, calls, too_fast| {
            for (name, arguments) in calls {
                source += &format!("x = {name}({arguments})\nprint(x.real, x.imag)\n");
            }
            source +=
                &format!("try:\n    dG3({too_fast})\nexcept ValueError:\n    print('refused')\n");
            std::fs::write(directory.join("main.py"), source).unwrap();
            run(directory, "python3", "main.py")
        },
    );
}
