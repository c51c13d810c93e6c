//! The main code as trials see it: its statements, its methods, and the switches compiled into it.

use crate::{
    Files, Fragment, Reach, Statement, Subject, Switch, SwitchKind,
    blanks::member,
    import_switches,
    statement::{describe, is_inner_condition, is_oversized, site},
    switching::{self, Types, Wrap},
};
use bt_java::{Edit, Node, Source, Visit, syntax, walk};
use bt_model::Model;
use bt_stream::Result;
use std::{collections::BTreeSet, ops::Range};

#[derive(Default)]
pub struct Program<'s> {
    pub statements: Vec<Statement<'s>>,
    /// One for each statement.
    pub contexts: Vec<Context>,
    pub methods: Vec<MainMethod>,
    pub switches: Vec<Switch>,
}

/// What a statement is, and where it stands.
pub struct Context {
    /// As the grammar names it, such as `if_statement`.
    pub kind: String,
    pub range: Range<usize>,
    /// Its code without the statements inside it.
    pub text: String,
    pub method: usize,
    /// The statement that holds it.
    pub parent: Option<usize>,
    pub switches: Vec<usize>,
}

/// A method, a constructor or an initialiser.
pub struct MainMethod {
    pub package: String,
    /// The named classes around it, the outermost first.
    pub classes: Vec<String>,
    pub name: String,
    /// The types of its parameters, as they are written.
    pub parameters: Vec<String>,
    pub statements: Vec<usize>,
}

/// The probed files of a [`Program`].
#[derive(Default)]
pub struct Probed {
    pub switched: Files,
    /// With marks only, for a file whose switches do not compile.
    pub marked: Files,
}

/// The switches that a [`Program`] gets.
#[derive(Clone, Copy, PartialEq)]
pub enum Switching {
    /// None, so that it only marks its statements.
    Off,
    /// Those that change a value or leave a statement out.
    Mutants,
    /// Those for conditions, and for jumps that the code may lack.
    Repairs,
}

impl<'s> Program<'s> {
    /// The model may be empty if `switching` is off.
    pub fn read(
        subject: &'s Subject,
        model: &Model,
        switching: Switching,
        reach: &Reach<'s>,
    ) -> Result<(Program<'s>, Probed)> {
        Program::of_files(subject, |program, file, source| {
            program.add_file(file, source, &model.file(file, source), switching, reach)
        })
    }

    pub(crate) fn of_files(
        subject: &'s Subject,
        add: impl Fn(&mut Self, &'s str, &Source) -> Result<Option<[String; 2]>>,
    ) -> Result<(Program<'s>, Probed)> {
        let written = subject.project.modules.iter().flat_map(|module| module.main.written());
        let (mut program, mut probed) = (Program::default(), Probed::default());
        for file in written.map(|source| source.path.as_str()).collect::<BTreeSet<_>>() {
            // bt-instrument has told the user about files that cannot be read as Java.
            let Ok(source) = crate::main_source(&subject.project, file) else { continue };
            if let Some([switched, marked]) = add(&mut program, file, &source)? {
                probed.switched.insert(file.to_owned(), source.encode(&switched));
                probed.marked.insert(file.to_owned(), source.encode(&marked));
            }
        }
        Ok((program, probed))
    }

    /// Takes in a file, and returns it with switches and with marks only, if it has statements.
    pub(crate) fn add_file(
        &mut self,
        file: &'s str,
        source: &Source,
        types: &dyn Types,
        switching: Switching,
        reach: &Reach<'s>,
    ) -> Result<Option<[String; 2]>> {
        let Ok(tree) = bt_java::parse(source) else { return Ok(None) };
        let package = bt_java::package(&tree, source).unwrap_or_default();
        let (mut switched, mut marked) =
            (vec![import_switches(tree.root_node())], vec![import_switches(tree.root_node())]);
        let mut missed: Vec<Range<usize>> = Vec::new();
        let (mut closers, mut open_statements) =
            (Vec::<String>::new(), Vec::<(Node, usize)>::new());
        let mut methods: Vec<(Node, usize)> = Vec::new();
        walk(tree.root_node(), |visit, node, ancestors| {
            let parent = ancestors.last().map_or("", Node::kind);
            if node.kind().ends_with("annotation")
                || parent == "switch_label" && node.kind() != "guard"
            {
                return false;
            } else if visit == Visit::Enter && is_oversized(node) {
                self.methods.push(MainMethod::of(node, ancestors, &package, source));
                self.add_statement(file, node, source, self.methods.len() - 1, None);
                return false;
            }
            let is_inner = is_inner_condition(node, parent, source) && !types.is_constant(node);
            let braces = ancestors.last().and_then(|parent| site(node, *parent));
            if visit == Visit::Leave {
                let closer = closers.pop().filter(|closer| !closer.is_empty());
                switched.extend(closer.map(|closer| Edit::insert(node.end_byte(), closer)));
                let close = braces.map(|(_, close)| close).or(is_inner.then_some(")"));
                marked.extend(close.map(|close| Edit::insert(node.end_byte(), close)));
                open_statements.pop_if(|(open, _)| *open == node);
                return true;
            }
            let (mut opener, mut closer) = (String::new(), String::new());
            if braces.is_some() || is_inner {
                let member = member(ancestors);
                let known = methods.iter().rfind(|(node, _)| *node == member).map(|one| one.1);
                let method = known.unwrap_or_else(|| {
                    self.methods.push(MainMethod::of(member, ancestors, &package, source));
                    methods.push((member, self.methods.len() - 1));
                    self.methods.len() - 1
                });
                let parent = open_statements.last().map(|(_, number)| *number);
                let number = self.add_statement(file, node, source, method, parent);
                open_statements.push((node, number));
                (opener, closer) = match braces {
                    Some((open, close)) => {
                        (format!("{open}LabSwitches.at({number});"), close.into())
                    }
                    None => (format!("LabSwitches.reaches({number})&&("), ")".into()),
                };
                marked.push(Edit::insert(node.start_byte(), &opener));
            }
            missed.retain(|range| range.end > node.start_byte());
            let is_switched = switching != Switching::Off
                && !missed.iter().any(|range| range.contains(&node.start_byte()));
            if let ("if_statement", Some(parent)) = (node.kind(), ancestors.last()) {
                missed.extend(reach.missed(file, node, *parent, source));
            }
            if let Some(&(_, statement)) = open_statements.last().filter(|_| is_switched) {
                let jumps = switching == Switching::Repairs;
                let wraps = match braces {
                    Some(_) => switching::of_statement(node, ancestors, source, jumps),
                    None => switching::of_expression(node, ancestors, source, types)
                        .into_iter()
                        .collect(),
                };
                let is_value =
                    |wrap: &Wrap| matches!(wrap.kind, SwitchKind::Number | SwitchKind::Text);
                for Wrap { kind, open, close, end } in
                    wraps.into_iter().filter(|wrap| !jumps || !is_value(wrap))
                {
                    let number = self.switches.len();
                    opener += &open.replace(switching::NUMBER, &number.to_string());
                    match end {
                        Some(end) => switched.push(Edit::insert(end, close)),
                        None => closer.insert_str(0, close),
                    }
                    let range = node.start_byte()..end.unwrap_or(node.end_byte());
                    self.contexts[statement].switches.push(number);
                    self.switches.push(Switch { statement, kind, range });
                }
            }
            switched.extend((!opener.is_empty()).then(|| Edit::insert(node.start_byte(), opener)));
            closers.push(closer);
            true
        })?;
        Ok((marked.len() > 1).then(|| [source.apply(&switched), source.apply(&marked)]))
    }

    fn add_statement(
        &mut self,
        file: &'s str,
        node: Node,
        source: &Source,
        method: usize,
        parent: Option<usize>,
    ) -> usize {
        let inner =
            ["consequence", "body"].iter().find_map(|field| node.child_by_field_name(field));
        let end = inner.map_or(node.end_byte(), |inner| inner.start_byte());
        self.methods[method].statements.push(self.statements.len());
        self.statements.push(describe(file, node, source));
        self.contexts.push(Context {
            kind: node.kind().to_owned(),
            range: node.byte_range(),
            text: source.text()[node.start_byte()..end].to_owned(),
            method,
            parent,
            switches: Vec::new(),
        });
        self.statements.len() - 1
    }

    /// The number of a switch that the program lacks, for the candidate patch with this index.
    pub fn candidate_switch(&self, index: usize) -> usize {
        self.switches.len() + index
    }

    /// The files and lines of the methods that have no marks. Each stands as one statement.
    pub(crate) fn left_out(&self) -> impl Iterator<Item = (&'s str, usize)> {
        let is_method = |it: &Context| {
            matches!(
                &*it.kind,
                "method_declaration" | "constructor_declaration" | "static_initializer"
            )
        };
        let all = self.statements.iter().zip(&self.contexts);
        all.filter(move |(_, context)| is_method(context))
            .map(|(it, _)| (it.file, it.position.line))
    }

    pub fn method_of(&self, statement: usize) -> &MainMethod {
        &self.methods[self.contexts[statement].method]
    }
}

impl MainMethod {
    pub(crate) fn of(
        member: Node,
        ancestors: &[Node],
        package: &str,
        source: &Source,
    ) -> MainMethod {
        let classes = ancestors.iter().filter(|node| syntax::is_class(**node));
        let classes: Vec<_> = classes.map(|class| syntax::name(*class, source).into()).collect();
        let name = match (syntax::name(member, source), member.kind()) {
            (_, "static_initializer") => "<clinit>",
            ("", _) => "<init>",
            (name, _) => name,
        };
        let parameters = switching::parameters(member, source);
        MainMethod {
            package: package.to_owned(),
            classes,
            name: name.to_owned(),
            parameters: parameters.into_iter().map(|(_, java_type)| java_type).collect(),
            statements: Vec::new(),
        }
    }

    /// The binary name of the outermost class.
    pub fn top_class(&self) -> String {
        let class = self.classes.first().map_or("", String::as_str);
        if self.package.is_empty() { class.to_owned() } else { format!("{}.{class}", self.package) }
    }
}

/// The marks of a [`Program`], as `LabSwitches.java` numbers them.
impl Fragment {
    pub fn statements(&self) -> impl Iterator<Item = usize> {
        self.marks.iter().filter(|mark| *mark % 2 == 0).map(|mark| mark / 2)
    }

    /// Twice the number of each switch that was reached, plus one where it gave true.
    pub fn outcomes(&self) -> impl Iterator<Item = usize> {
        self.marks.iter().filter(|mark| *mark % 2 == 1).map(|mark| mark / 2)
    }
}
