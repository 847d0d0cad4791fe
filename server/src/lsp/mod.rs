pub fn serve() -> std::process::ExitCode { 0.into() }
