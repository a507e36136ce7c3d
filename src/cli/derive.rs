use std::io::Write;

use super::exit::{Exit, Failure};

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments, _: &mut impl Write) -> Result<Exit, Failure> {
    Err(Failure::bad_input("this command is not built yet"))
}
