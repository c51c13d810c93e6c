//! Both ways to install, with the checkout gone.
//!
//! `make check-install` sets `OPTIMISED_INSTALL`, and has Cargo build the commands as users do. That
//! takes minutes, so otherwise those that are built already stand in for them.

use bt_tests::{Desk, code_blocks, commands, lasting};

/// Commits the working tree, so that changes are tested before they are committed.
const SNAPSHOT: &str = r#"
    rm -rf "$COPY"; mkdir "$COPY"
    tar -C "$CHECKOUT" --exclude-vcs --exclude=./target --exclude=./dist -c . | tar -C "$COPY" -x
    cd "$COPY"; git init -q; git add -A
    export GIT_{AUTHOR,COMMITTER}_{NAME=test,EMAIL=test@example.invalid}
    git -c commit.gpgsign=false commit -qnm Snapshot"#;

#[test]
#[ignore = "too slow for CI; `make test-slow` runs it"]
fn cargo_and_the_archive_each_give_commands_that_work_without_the_checkout() {
    let copy = lasting("install").join("bt-install-test");
    let desk = Desk::with_project("examples/parcels")
        .with_junit()
        .with("COPY", copy.to_string_lossy())
        .with("URL", format!("file://{}", copy.display()))
        .with("BT_CACHE", "cache")
        .with("BUILT", commands().to_string_lossy())
        .with("TARGET", lasting("install").join("target").to_string_lossy());
    desk.ok(SNAPSHOT);
    let install = code_blocks("docs/install.md", "With Cargo").remove(0);
    if std::env::var_os("OPTIMISED_INSTALL").is_some() {
        desk.ok(&format!(
            r#"unset "${{!CARGO_PKG_@}}" "${{!CARGO_MANIFEST_@}}"; rm -rf "$TARGET"
            {} --quiet --root cargo --target-dir "$TARGET""#,
            install.trim_end()
        ));
    } else {
        // The commands that the package would give.
        desk.ok(
            r#"mkdir -p cargo/bin
            cargo metadata --no-deps --format-version 1 --manifest-path "$COPY/Cargo.toml" |
                jq -r '.packages[] | select(.name == "bt").targets[] | select(.kind == ["bin"]).name' |
                while read -r name; do cp "$BUILT/$name" cargo/bin; done"#,
        );
    }
    desk.ok(r#"make -C "$COPY" dist install BIN="$PWD/cargo/bin" DESTDIR="$PWD" PREFIX=/prefix
        mkdir unpacked; tar -C unpacked --strip-components 1 -xzf "$COPY"/dist/bt-*.tar.gz
        diff -r unpacked prefix
        rm -rf "$COPY" "$TARGET" \
        "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/bt-install-test-*"#);

    // The desk puts the commands of the checkout first on the path.
    let run = |script: &str| desk.ok(&format!("PATH=${{PATH#*:}}; {script}"));
    let by_cargo =
        run(r#"cargo/bin/bt refactor project --classpath "$JUNIT" --out out --mutants 1"#);
    assert!(by_cargo.contains("4 test methods into 10 fragments"), "{by_cargo}");
    let by_archive = run(r#"rm -r cargo; PATH=$PWD/unpacked/bin:$PATH
        unpacked/share/bt/pipeline project out try --classpath "$JUNIT" | bt report"#);
    assert!(by_archive.contains("1 test method into 2 fragments"), "{by_archive}");
    assert!(by_archive.contains("and caught the same mutants"), "{by_archive}");
    for file in [
        "bt/bt.mk",
        "doc/bt/LICENSE",
        "man/man1/bt-refactor.1",
        "bash-completion/completions/bt-split.bash",
        "zsh/site-functions/_bt",
        "fish/vendor_completions.d/bt-verify.fish",
    ] {
        assert_ne!(desk.read(&format!("unpacked/share/{file}")), "");
    }
}
