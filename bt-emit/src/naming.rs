//! What fragments are called.

use bt_stream::records::{FragmentName, Project};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Naming {
    /// `parses_fragment_2`
    #[default]
    Underscores,
    /// `parsesFragment2`
    Camel,
}

impl Naming {
    pub fn of(project: &Project) -> Naming {
        if bt_project::has_naming_rule(project) { Naming::Camel } else { Naming::Underscores }
    }

    /// One name made of two.
    pub fn join(self, first: &str, second: &str) -> String {
        match self {
            Naming::Underscores => format!("{first}_{second}"),
            Naming::Camel => {
                let mut rest = second.chars();
                let capital: String = rest.next().iter().flat_map(|it| it.to_uppercase()).collect();
                format!("{first}{capital}{}", rest.as_str())
            }
        }
    }

    /// `order` counts from 1.
    pub fn fragment(self, prefix: &str, order: usize) -> String {
        FragmentName { prefix, order, is_camel_case: self == Naming::Camel }.to_string()
    }
}
