//! Commands for people to paste into a shell.

/// One word that a shell reads as exactly this text.
pub fn quoted(text: impl AsRef<str>) -> String {
    let text = text.as_ref();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:,+@".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    // A terminal would act on a control character, so those are spelled out.
    let spelled = |c: char| match c {
        '\'' => r"'\''".to_owned(),
        _ if c.is_control() => {
            let bytes = c.to_string().into_bytes().into_iter().map(|it| format!(r"\x{it:02x}"));
            format!("'$'{}''", String::from_iter(bytes))
        }
        _ => c.to_string(),
    };
    format!("'{}'", String::from_iter(text.chars().map(spelled)))
}

/// An indented block, in which no step runs after one has failed.
pub fn block(steps: &[String]) -> String {
    format!("    {}\n", steps.join(" &&\n    "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    #[test]
    fn a_shell_reads_back_any_text_and_a_terminal_sees_no_control_character() {
        for text in ["a/b.jar", "", "~", "it's $HOME `id` \"*\" \\ !x", "a\nb\u{1b}[2J\u{9b}é"] {
            let word = quoted(text);
            assert!(!word.contains(char::is_control), "{word}");
            let script = format!("printf '[%s]' {word}");
            let read = Command::new("bash").args(["-c", &script]).output().unwrap().stdout;
            assert_eq!(String::from_utf8(read).unwrap(), format!("[{text}]"));
        }
    }
}
