//! Decides many formulae in one process. Each line of input is a JSON object such as
//! `{"text": "sqrt(x^2) = x", "where": ["x > 0"]}`, and each line of output is what
//! `check --format json` would print, or `{"verdict": "refused", "reason": …}`.

use crackfront::{Model, check::Check};
use serde_json::{Value, json};

/// The answer to one line.
pub fn answer(case: &Value) -> Value {
    let mut check = Check::new(case["text"].as_str().unwrap_or_default())
        .latex(case["latex"] == true)
        .repair(case["repair"] == true)
        .model(match case["model"].as_str() {
            Some("scalar") => Some(Model::Scalar),
            Some("mode1") => Some(Model::ModeOne),
            _ => None,
        });
    for (flag, set) in [
        ("where", Check::given as fn(Check, &str) -> Check),
        ("integer", Check::integer),
        ("function", Check::function),
        ("define", Check::define),
    ] {
        let values = case[flag].as_array().into_iter().flatten();
        check = values.filter_map(Value::as_str).fold(check, set);
    }
    match check.run() {
        Ok(checked) => serde_json::from_str(&checked.to_json()).expect("the output is JSON"),
        Err(error) => json!({"verdict": "refused", "reason": error.to_string()}),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        println!("{}", answer(&serde_json::from_str(&line?)?));
    }
    Ok(())
}
