fn main() -> std::process::ExitCode {
    bt_stream::stage::source(bt_instrument::instrument)
}
