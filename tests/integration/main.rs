//! The built binary, driven over the command line and over stdio.

mod actions;
mod cases;
mod commands;
mod compare;
mod docs;
mod features;
mod limits;
mod page;
mod protocol;
mod reading;
mod repairs;
mod robustness;
mod support;
mod writing;
