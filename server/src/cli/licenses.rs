//! `licenses`: the notices that `server/build.rs` gathers from the libraries of this build.

use super::output::Output;
use super::{Failure, Status};

const NOTICES: &str = include_str!(concat!(env!("OUT_DIR"), "/notices.txt"));

pub fn run(output: &mut Output) -> Result<Status, Failure> {
    match option_env!("WHY_NO_NOTICES") {
        Some(why) => Err(Failure::bad_call(format!("this program was built without its libraries' notices: {why}"))),
        None => output.print(NOTICES).map(|()| Status::Fine),
    }
}
