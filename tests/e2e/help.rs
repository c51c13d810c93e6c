//! What the commands say about themselves and the machine.

use bt_tests::Desk;

#[test]
fn every_command_has_a_manual_page_and_an_example_in_its_help() {
    let desk = Desk::default();
    desk.ok("bt man pages");
    let programs = desk.ok(r#"find "$(dirname "$(command -v bt)")" \
    -maxdepth 1 -name 'bt*' -type f -executable -printf '%f\n'"#);
    let help = desk.ok("bt --help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let subcommands =
        listed.map_while(|line| Some(format!("bt {}", line.split_whitespace().next()?)));
    let mut commands: Vec<_> = programs.lines().map(str::to_owned).chain(subcommands).collect();
    commands.retain(|command| command != "bt help");
    assert!(commands.len() >= 13, "{commands:?}");
    for command in commands {
        let page = desk.ok(&format!("MANWIDTH=400 man -l pages/{}.1", command.replace(' ', "-")));
        for text in [desk.ok(&format!("{command} --help")), page] {
            let examples = text.split_once("Example").map(|(_, examples)| examples);
            assert!(examples.is_some_and(|examples| examples.contains(&command)), "{text}");
        }
    }
}

#[test]
fn bash_completes_subcommands_and_the_stages_flags() {
    let desk = Desk::default();
    let complete = |line: &str| {
        desk.ok(&format!(
            r#"source <(bt completions bash); COMP_WORDS=({line})
                COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            read -r _ function _ < <(complete -p "$COMP_WORDS" | grep -o -- '-F .*')
            "$function" "$COMP_WORDS" "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
            echo "${{COMPREPLY[@]}}""#
        ))
    };
    assert_eq!(complete("bt ref"), "refactor\n");
    assert_eq!(complete("bt refactor --domain sw"), "switch\n");
    assert_eq!(complete("bt-split --stra"), "--strategy\n");
}

#[test]
fn the_doctor_names_what_is_missing() {
    let desk = Desk::default();
    assert!(!desk.ok("bt doctor").contains("missing"));
    desk.write("own/bt-split", "#!/bin/sh\necho bt-split 0.0.1");
    let script = r#"chmod +x own/*; cp "$(command -v bt)" own
        JAVA_HOME= BT_CACHE=own/bt PATH=$PWD/own bt doctor"#;
    let said = desk.exits(1, script).stdout;
    for (start, advice) in [
        ("missing  bt-trace", "install it"),
        ("missing  bt-split", "install all the commands together"),
        ("missing  JDK", "set JAVA_HOME"),
        ("missing  cache", "set BT_CACHE"),
        ("optional Maven", "no mvn"),
    ] {
        assert!(
            said.lines().any(|line| line.starts_with(start) && line.contains(advice)),
            "{said}"
        );
    }
}
