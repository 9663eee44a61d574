//! `bindgen MODULE DIRECTORY` writes `engine.js`, `engine_bg.wasm` and their types there.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, directory] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("usage: bindgen MODULE DIRECTORY".into());
    };
    Ok(Bindgen::new()
        .input_path(module)
        .out_name("engine")
        .web(true)?
        .omit_default_module_path(false)
        .typescript(true)
        .remove_name_section(true)
        .generate(directory)?)
}
