//! The built binary, driven over the command line and over stdio.

mod actions;
mod antlr;
mod bison;
mod cases;
mod commands;
mod compare;
mod docs;
mod features;
mod lezer;
mod limits;
mod lr_commands;
mod lr_editor;
mod page;
mod protocol;
mod reading;
mod real_text;
mod repairs;
mod robustness;
mod support;
mod writing;
