fn main() -> std::process::ExitCode {
    bt_stream::stage::filter(bt_trace::trace)
}
