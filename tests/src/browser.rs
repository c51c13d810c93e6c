//! Headless Chromium, driven over the DevTools protocol on a pair of pipes.

use crate::Desk;
use bt_host::Child;
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader, Write},
    process::{ChildStdout, Stdio},
};

/// Chromium will not start as root inside its sandbox.
const START: &str = r#"
    flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync --user-data-dir=browser --remote-debugging-pipe)
    if ((EUID == 0)); then flags+=(--no-sandbox); fi
    exec "${CHROMIUM:-chromium}" "${flags[@]}" 3<&0 4>&1 < /dev/null > browser.log 2>&1"#;

pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    folder: String,
    sent: u64,
}

impl Browser {
    /// Starts `$CHROMIUM`, or the `chromium` on the path, with one empty tab.
    pub fn start(desk: &Desk) -> Browser {
        let mut command = desk.command(START);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = Child::spawn(command).expect("bash starts");
        let answers = BufReader::new(process.stdout.take().expect("the output is piped"));
        let folder = format!("file://{}", desk.path("").display());
        let mut browser = Browser { process, answers, session: None, folder, sent: 0 };
        let tab = browser.ask("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = Some(browser.ask("Target.attachToTarget", attach)["sessionId"].take());
        browser
    }

    /// Loads a file of the desk.
    pub fn open(&mut self, file: &str) {
        self.ask("Page.navigate", json!({ "url": format!("{}{file}", self.folder) }));
        self.value(
            "document.readyState == 'complete' || new Promise(done => onload = () => done())",
        );
    }

    /// The value of a JavaScript expression in the page.
    #[track_caller]
    pub fn value(&mut self, expression: &str) -> Value {
        let request =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.ask("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// Presses Tab until what has the focus shows this text, and then Enter.
    #[track_caller]
    pub fn tab_to_and_enter(&mut self, text: &str) {
        let reached = (0..200).any(|_| {
            self.press("Tab", 9, "");
            let focused = self.value("document.querySelector(':focus-visible')?.textContent");
            focused.as_str().is_some_and(|focused| focused.contains(text))
        });
        assert!(reached, "Tab does not reach `{text}`");
        self.press("Enter", 13, "\r");
        self.value("new Promise(done => requestAnimationFrame(() => setTimeout(done)))");
    }

    fn press(&mut self, key: &str, code: u32, text: &str) {
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text });
            self.ask("Input.dispatchKeyEvent", event);
        }
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut request = json!({ "id": self.sent, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        let requests = self.process.stdin.as_mut().expect("the input is piped");
        write!(requests, "{request}\0").expect("Chromium is running; is it installed?");
        loop {
            let mut message = Vec::new();
            self.answers.read_until(0, &mut message).expect("the pipe can be read");
            assert_eq!(message.pop(), Some(0), "Chromium has ended; is it installed?");
            let mut answer: Value = serde_json::from_slice(&message).expect("Chromium speaks JSON");
            if answer["id"] == self.sent {
                assert!(answer["error"].is_null(), "{method}: {answer}");
                return answer["result"].take();
            }
        }
    }
}
