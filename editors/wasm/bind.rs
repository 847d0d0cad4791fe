//! Writes the JavaScript side of the WebAssembly server. The `wasm-bindgen` command does the same, but it would have
//! to be installed, in exactly the version of the crate. Here one lock file keeps the two in step.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: bind MODULE.wasm FOLDER".into()) };
    Bindgen::new()
        .input_path(module)
        .out_name("server")
        .web(true)?
        .omit_default_module_path(true)
        .remove_name_section(true)
        .generate(folder)?;
    Ok(())
}
