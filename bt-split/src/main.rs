fn main() -> std::process::ExitCode {
    bt_stream::stage::spooling_filter(bt_split::split_spooled)
}
