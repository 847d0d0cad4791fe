fn main() -> std::process::ExitCode {
    grammar_lsp::run()
}
