//! Readable, stable names for what the records talk about.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr, sync::Arc};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        pub struct $name(Arc<str>);

        impl $name {
            pub fn new(text: impl AsRef<str>) -> Self {
                Self(text.as_ref().into())
            }

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }
    };
}

id! {
    /// `Parser.java:41:9`: the shortest unique tail of the file's path, the line and the column.
    ElementId
}
id! {
    /// A place before a statement of the test sources, written like an element's id.
    SiteId
}
id! {
    /// `org.acme.ParserTest#reads`: a method in the test sources. Overloads get `~2`, `~3` and so
    /// on, and a class that several modules declare gets `module:` in front.
    MethodId
}
id! {
    /// `org.acme.ParserTest#reads`: one run of a method, under the class that ran it. The runs of a
    /// parameterised method get `[1]`, `[2]` and so on, and in a project of several modules
    /// `module:` comes first.
    TestId
}
id! {
    /// One member of an element's domain: `then`, `caught`, `case 3`, `(1, "a")`.
    Value
}

id! {
    /// A kind of element, such as `if` or a user's own. Several at once are joined by commas.
    DomainName
}

impl DomainName {
    pub fn parts(&self) -> impl Iterator<Item = &str> {
        self.as_str().split(',')
    }

    pub fn includes(&self, name: &str) -> bool {
        self.parts().any(|part| part == name)
    }
}

impl FromStr for DomainName {
    type Err = String;

    fn from_str(text: &str) -> Result<DomainName, String> {
        let mut parts = Vec::new();
        for part in text.split(',').map(str::trim) {
            let is_allowed = |it: char| it.is_alphanumeric() || "_-.".contains(it);
            if !part.starts_with(char::is_alphanumeric) || !part.chars().all(is_allowed) {
                return Err("a domain is named by letters, digits, `_`, `-` and `.`".to_owned());
            }
            parts.extend((!parts.contains(&part)).then_some(part));
        }
        Ok(DomainName::new(parts.join(",")))
    }
}

/// The parts of a [`TestId`] or a [`MethodId`], such as `core:AllTests/p.Outer$Inner#reads[2]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdParts<'a> {
    /// Absent where the id has no need of it.
    pub module: Option<&'a str>,
    /// The suite through which the class ran, if it did not run by itself.
    pub suite: Option<&'a str>,
    /// The binary name.
    pub class: &'a str,
    pub method: &'a str,
    /// What tells runs or overloads apart: `[2]`, `~2` or nothing.
    pub tail: &'a str,
}

impl<'a> IdParts<'a> {
    fn halves(id: &str) -> (&str, &str) {
        id.split_once('#').unwrap_or(("", id))
    }

    fn parse(id: &'a str) -> IdParts<'a> {
        let (owner, member) = IdParts::halves(id);
        let after = |text: &'a str, mark: char| match text.rsplit_once(mark) {
            Some((before, rest)) => (Some(before), rest),
            None => (None, text),
        };
        let (module, owner) = after(owner, ':');
        let (suite, class) = after(owner, '/');
        let (method, tail) = member.split_at(member.find(['[', '~']).unwrap_or(member.len()));
        IdParts { module, suite, class, method, tail }
    }

    /// The top-level class that is, or holds, the one that the build tool starts.
    pub fn outer_class(&self) -> &'a str {
        let entry = self.suite.unwrap_or(self.class);
        entry.split_once('$').map_or(entry, |(outer, _)| outer)
    }

    pub fn package(&self) -> &'a str {
        self.outer_class().rsplit_once('.').map_or("", |(package, _)| package)
    }
}

impl fmt::Display for IdParts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.module.iter().try_for_each(|module| write!(f, "{module}:"))?;
        self.suite.iter().try_for_each(|suite| write!(f, "{suite}/"))?;
        write!(f, "{}#{}{}", self.class, self.method, self.tail)
    }
}

impl MethodId {
    pub fn parts(&self) -> IdParts<'_> {
        IdParts::parse(self.as_str())
    }
}

impl TestId {
    pub fn parts(&self) -> IdParts<'_> {
        IdParts::parse(self.as_str())
    }

    /// What names the class, with its module and suite, and what names the run within it.
    pub fn halves(&self) -> (&str, &str) {
        IdParts::halves(self.as_str())
    }

    /// The same run of another method of the class.
    pub fn with_method(&self, method: &str) -> TestId {
        TestId::new(IdParts { method, ..self.parts() }.to_string())
    }
}

/// `reads_fragment_2`, or `readsFragment2` in camel case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FragmentName<'a> {
    /// The origin's name, with an addition if that is needed to avoid a clash.
    pub prefix: &'a str,
    /// Counted from 1.
    pub order: usize,
    pub is_camel_case: bool,
}

impl<'a> FragmentName<'a> {
    fn word(is_camel_case: bool) -> &'static str {
        if is_camel_case { "Fragment" } else { "_fragment_" }
    }

    pub fn parse(name: &'a str) -> Option<FragmentName<'a>> {
        let stem = name.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let order = name[stem.len()..].parse().ok()?;
        [false, true].into_iter().find_map(|is_camel_case| {
            let prefix = stem.strip_suffix(Self::word(is_camel_case))?;
            Some(FragmentName { prefix, order, is_camel_case })
        })
    }
}

impl fmt::Display for FragmentName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.prefix, Self::word(self.is_camel_case), self.order)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_falls_into_its_parts_and_is_made_of_them_again() {
        let id = TestId::new(":app:web:p.All$Fast/q.Outer$Inner#reads[2][1]");
        let parts = id.parts();
        assert_eq!((parts.module, parts.suite), (Some(":app:web"), Some("p.All$Fast")));
        assert_eq!([parts.class, parts.method, parts.tail], ["q.Outer$Inner", "reads", "[2][1]"]);
        assert_eq!([parts.outer_class(), parts.package()], ["p.All", "p"]);
        assert_eq!(id.with_method("reads"), id);
        assert_eq!(TestId::new("T#t[#t]").with_method("u").as_str(), "T#u[#t]");
        assert_eq!(MethodId::new("T#t~2").parts().method, "t");
    }

    #[test]
    fn a_fragment_name_is_read_in_both_styles() {
        for (text, prefix, order) in
            [("a_2_fragment_10", "a_2", 10), ("aFragment1Fragment2", "aFragment1", 2)]
        {
            let name = FragmentName::parse(text).unwrap();
            assert_eq!((name.prefix, name.order, name.to_string().as_str()), (prefix, order, text));
        }
        assert_eq!(["a_fragment_", "utf8", ""].map(FragmentName::parse), [None; 3]);
    }
}
