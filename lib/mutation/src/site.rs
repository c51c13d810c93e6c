//! The places that `SiteScanner.java` finds, and what each becomes in a mutant and in schemata.

use serde::Deserialize;
use std::ops::Range;

const RUNTIME: &str = "btmutate.Mutants";

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Negate,
    Boundary,
    Arithmetic,
    Compound,
    Increment,
    Return,
    Call,
    /// A statement that writes static state, or a field of `this`.
    Store,
    /// A class with instance fields.
    Construction,
    /// The body of a method, whose entry stands for the supplied mutants in it.
    Method,
}

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct MutationPoint {
    pub kind: Kind,
    pub range: Range<usize>,
    /// The operator, or the returned value.
    pub inner: Range<usize>,
    /// The return type; for an increment, `value` if that is used; for a store, its object if any.
    pub detail: String,
}

/// Text to put before a site, in place of a part of it, and after it.
#[derive(Default)]
pub(crate) struct Wrapping {
    pub open: String,
    pub replace: Option<(Range<usize>, String)>,
    pub close: String,
}

impl Kind {
    /// The name of the mutation operator, for the kinds that are mutants.
    pub fn operator(self) -> Option<&'static str> {
        match self {
            Kind::Negate => Some("negate_condition"),
            Kind::Boundary => Some("boundary"),
            Kind::Arithmetic | Kind::Compound => Some("arithmetic"),
            Kind::Increment => Some("increment"),
            Kind::Return => Some("return_value"),
            Kind::Call => Some("remove_call"),
            Kind::Store | Kind::Construction | Kind::Method => None,
        }
    }
}

/// The replacement of an operator, and the character that stands for the operator in the runtime.
fn counterpart(operator: &str) -> (&'static str, char) {
    match operator {
        "<" => ("<=", '<'),
        "<=" => ("<", 'l'),
        ">" => (">=", '>'),
        ">=" => (">", 'g'),
        "+" => ("-", '+'),
        "-" => ("+", '-'),
        "*" => ("/", '*'),
        "/" => ("*", '/'),
        "%" => ("*", '%'),
        "&" => ("|", '&'),
        "|" => ("&", '|'),
        "^" => ("&", '^'),
        "<<" => (">>", '<'),
        ">>" => ("<<", '>'),
        ">>>" => ("<<", 'u'),
        "+=" => ("-=", '+'),
        "-=" => ("+=", '-'),
        "++" => ("--", '+'),
        "--" => ("++", '-'),
        "==" => ("!=", '='),
        _ => ("==", '!'),
    }
}

impl MutationPoint {
    /// What a method of this return type returns instead, unless that is the negation.
    fn nothing(&self) -> Option<&'static str> {
        match self.detail.as_str() {
            "boolean" => None,
            "byte" | "short" | "char" | "int" | "long" | "float" | "double" => Some("0"),
            _ => Some("null"),
        }
    }

    /// The mutant as a person would write it: a range of `text`, and what takes its place.
    pub fn edit(&self, text: &str) -> (Range<usize>, String) {
        let (whole, inner) = (&text[self.range.clone()], &text[self.inner.clone()]);
        let (left, right) =
            (&text[self.range.start..self.inner.start], &text[self.inner.end..self.range.end]);
        let is_name = |code: &str| code.chars().all(|c| c.is_alphanumeric() || c == '_');
        let other = counterpart(inner).0;
        match self.kind {
            Kind::Call => (self.range.clone(), "{ }".to_owned()),
            // With NaN, `a >= b` is not the negation of `a < b`.
            Kind::Negate if !matches!(inner, "==" | "!=") => {
                (self.range.clone(), format!("!({whole})"))
            }
            Kind::Return => match self.nothing() {
                None => (self.inner.clone(), format!("!({inner})")),
                Some(nothing) if is_name(inner) => (self.inner.clone(), nothing.to_owned()),
                Some(nothing) => (
                    self.range.clone(),
                    format!("{{ {} lost$ = {inner}; return {nothing}; }}", self.detail),
                ),
            },
            // These three differ in precedence.
            _ if matches!(inner, "&" | "|" | "^") => (
                self.range.clone(),
                format!(
                    "(({}) {other} ({}))",
                    left.trim_end_matches(' '),
                    right.trim_start_matches(' ')
                ),
            ),
            _ => {
                let before = if text[..self.inner.start].ends_with(['+', '-']) { " " } else { "" };
                let after =
                    if text[self.inner.end..].starts_with(['+', '-', '/']) { " " } else { "" };
                (self.inner.clone(), format!("{before}{other}{after}"))
            }
        }
    }

    /// The site in schemata, where `number` switches it on. Lines stay where they are, and the
    /// constants come last in each call, where [`crate::bytecode::Switches`] expects them.
    pub fn wrapping(&self, text: &str, number: usize) -> Wrapping {
        let inner = &text[self.inner.clone()];
        let wrap = |open: &str, middle: Option<&str>, close: &str| Wrapping {
            open: open.to_owned(),
            replace: middle.map(|middle| (self.inner.clone(), middle.to_owned())),
            close: close.to_owned(),
        };
        let code = counterpart(inner).1;
        let call = |method: &str| format!(" {RUNTIME}.{method}(");
        let (last, last_two) = (format!(", {number})"), format!(", '{code}', {number})"));
        match self.kind {
            Kind::Negate => wrap(&call("not"), None, &last),
            Kind::Boundary => wrap(&call("compare"), Some(","), &format!("{last_two} {inner} 0")),
            Kind::Arithmetic => {
                wrap(&call(if inner.len() > 1 { "shift" } else { "math" }), Some(","), &last_two)
            }
            Kind::Compound => wrap("", Some(&format!("{inner}{}", call("sign"))), &last),
            Kind::Increment => {
                let sign = format!("{RUNTIME}.sign({code}1, {number})");
                match (self.detail == "value", self.inner.start == self.range.start) {
                    (false, _) => wrap("", Some(" "), &format!(" += {sign}")),
                    (true, true) => wrap("(", Some(""), &format!(" += {sign})")),
                    (true, false) => wrap("((", Some(""), &format!(" += {sign}) - {sign})")),
                }
            }
            Kind::Return => {
                let value = format!("bt${number}");
                let returned = match self.nothing() {
                    None => format!("{RUNTIME}.not({value}, {number})"),
                    Some(nothing) => format!(
                        "{RUNTIME}.on({value} != {nothing}, {number}) ? {nothing} : {value}"
                    ),
                };
                let keyword = self.range.start..self.range.start + "return".len();
                Wrapping {
                    replace: Some((keyword, format!("{} {value} = ", self.detail))),
                    ..wrap("{ ", None, &format!(" return {returned}; }}"))
                }
            }
            Kind::Call => wrap(&format!("{{ if (!{RUNTIME}.on(true, {number})) "), None, " }"),
            Kind::Store => wrap(&format!("{}{}); ", call("stores"), self.detail), None, ""),
            Kind::Construction => wrap("", Some(&format!(" {{ {RUNTIME}.made(this); }} ")), ""),
            Kind::Method => wrap("", Some(&format!("{{ {RUNTIME}.on(true, {number}); ")), ""),
        }
    }
}

/// `text` with the sites wrapped. They come outer ones first, each with its number.
pub(crate) fn weave<'s>(
    text: &str,
    sites: impl IntoIterator<Item = (&'s MutationPoint, usize)>,
) -> String {
    // At one offset: inner sites close first, then come stores, outer sites open, and tokens go.
    let mut pieces = Vec::new();
    for ((site, number), depth) in sites.into_iter().zip(1i64..) {
        let Wrapping { open, replace, close } = site.wrapping(text, number);
        let order = if site.kind == Kind::Store { 0 } else { depth };
        pieces.push((site.range.start, order, site.range.start, open));
        pieces.extend(replace.map(|(range, middle)| (range.start, i64::MAX, range.end, middle)));
        pieces.push((site.range.end, -depth, site.range.end, close));
    }
    pieces.sort();
    let (mut woven, mut done) = (String::new(), 0);
    for (start, _, end, piece) in pieces {
        woven.push_str(&text[done..start.max(done)]);
        woven.push_str(&piece);
        done = done.max(end);
    }
    woven + &text[done..]
}
