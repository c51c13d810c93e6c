fn main() -> std::process::ExitCode {
    bt::main()
}
