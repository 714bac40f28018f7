//! `bindings WASM FOLDER` writes the JavaScript bindings of a compiled engine.

/// The standard library's ways to panic. In wasm each ends in a trap, and nothing shows its message.
const PANICS: [&str; 9] = [
    "::panicking::panic",
    "::panicking::assert_failed",
    "::slice_index_fail",
    "::slice_error_fail",
    "::len_mismatch_fail",
    "::unwrap_failed",
    "::expect_failed",
    "::cell::panic_already",
    "::raw_vec::handle_error",
];

fn is_panic(name: &str) -> bool {
    (name.starts_with("core") || name.starts_with("alloc")) && PANICS.iter().any(|panic| name.contains(panic))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, wasm, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: bindings WASM FOLDER".into());
    };
    let mut generator = wasm_bindgen_cli_support::Bindgen::new();
    let mut output =
        generator.input_path(wasm).web(true)?.typescript(true).omit_default_module_path(true).generate_output()?;
    // Trapping at once lets the optimiser drop the messages' making from thousands of checks. The checks themselves stay.
    for function in output.wasm_mut().funcs.iter_mut().filter(|function| function.name.as_deref().is_some_and(is_panic))
    {
        let mut body = function.kind.unwrap_local_mut().builder_mut().func_body();
        body.instrs_mut().clear();
        body.unreachable();
    }
    Ok(output.emit(folder)?)
}
