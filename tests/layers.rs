//! Imports go one way, and the routes meet only in `theory`. `docs/contributing.md` draws the layers.

use std::fs;
use std::path::Path;

/// Each module, and the others that it may use outside its tests.
const LAYERS: [(&str, &str); 19] = [
    ("budget", ""),
    ("algebra", "model"),
    ("numerics", ""),
    ("formula", ""),
    ("decide", "algebra numerics formula"),
    ("manuscript", "formula table"),
    ("derivation", "model algebra numerics"),
    ("kernel", "model numerics"),
    // The series on waves runs the derivation's recursion, with the kernel's numbers.
    (
        "front",
        "model algebra numerics derivation kernel table plot memory",
    ),
    (
        "theory",
        "model algebra numerics formula decide derivation kernel front evidence",
    ),
    ("claim", "model formula decide manuscript theory table"),
    ("check", "model formula decide theory kernel"),
    ("verify", "model decide theory claim check report"),
    ("cli/check", PUBLIC),
    ("cli/verify", PUBLIC),
    ("cli/derive", PUBLIC),
    ("cli/compare", PUBLIC),
    ("table", "numerics memory"),
    ("evidence", "model numerics kernel front"),
];

/// The public modules, and `table` for writing files.
const PUBLIC: &str = "model check verify derive compare kernel table";

/// The text of a module's files, without tests and comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.map(|entry| code(&entry.unwrap().path())).collect();
    }
    let path = path.with_extension("rs");
    let is_test = path.file_name().unwrap().to_string_lossy().contains("test");
    let text = fs::read_to_string(&path)
        .ok()
        .filter(|_| !is_test)
        .unwrap_or_default();
    let lines = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .lines();
    lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

/// The modules that the code reaches through `crate::`. `Model` counts as `model`.
fn imports(code: &str) -> Vec<String> {
    let first_word = |path: &str| -> String {
        let letters = path
            .trim_start()
            .chars()
            .take_while(|letter| letter.is_alphabetic() || *letter == '_');
        letters.collect::<String>().to_lowercase()
    };
    let paths = code
        .split("crate::")
        .skip(1)
        .flat_map(|path| match path.strip_prefix('{') {
            Some(list) => list.split(['}', ';']).next().unwrap().split(',').collect(),
            None => vec![path],
        });
    paths
        .map(first_word)
        .filter(|name| !name.is_empty())
        .collect()
}

fn source(module: &str) -> String {
    code(
        &Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("src")
            .join(module),
    )
}

#[test]
fn no_import_goes_the_wrong_way() {
    assert_eq!(
        imports("use crate::{Model, kernel::Crack}; crate::front::x()"),
        ["model", "kernel", "front"]
    );
    assert!(imports(&source("theory")).contains(&"kernel".to_owned()));
    for (module, allowed) in LAYERS {
        for import in imports(&source(module)) {
            // Any work may be counted.
            let is_allowed = import == module
                || import == "budget"
                || allowed.split(' ').any(|name| name == import);
            assert!(is_allowed, "`{module}` uses `{import}`");
        }
    }
}

#[test]
fn the_checker_names_nothing_of_the_paper() {
    let code = source("decide");
    for name in [
        "Lambda", "omega", "alpha", "Kernel", "Model", "Crack", "\"nu\"", "\"V\"",
    ] {
        assert!(!code.contains(name), "the checker names {name}");
    }
}
