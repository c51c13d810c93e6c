//! Having each method say that it ran, and turning what `Uses.java` reports into a footprint.

use crate::{
    Compilation,
    footprint::{Footprint, State, States},
    libraries::{Reach, reach},
};
use bt_bytecode::{
    Body, ClassFile, Cursor, Insertions, Member, Word, binary_name, instructions, opcodes::*,
};
use bt_host::{inside, java_sources, write_file};
use bt_jvm::{Jdk, RunOptions, Sandbox};
use bt_stream::Result;
use rayon::prelude::*;
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet, HashMap};

const RUNTIME: &[(&str, &str)] = java_sources!("btuses": RawMemory, StaticState, Uses);

/// Classes go by their places in [`Tracking::names`].
type Classes = BTreeSet<usize>;

pub(crate) struct Tracking {
    /// The binary names of the project's classes. Classes of one name in two modules count as one.
    names: Vec<String>,
    classes: Vec<Class>,
    methods: Vec<Method>,
    /// The class files with their calls of `Uses`, by their paths.
    rewritten: Vec<(String, Vec<u8>)>,
}

#[derive(Clone, Default)]
struct Class {
    supertypes: Classes,
    has_initialiser: bool,
    has_static_variable: bool,
    /// What the annotations and supertypes of a test class bring with them.
    reaches: BTreeSet<Reach>,
}

#[derive(Default)]
struct Method {
    class: usize,
    named: Classes,
    /// Those whose static fields it may use.
    touched: Classes,
    reaches: BTreeSet<Reach>,
}

/// What `Uses.close()` returns.
#[derive(Deserialize)]
struct Used {
    methods: Vec<usize>,
    touched: Vec<usize>,
    written: Vec<usize>,
    initialised: Vec<(usize, Vec<usize>)>,
    writes_jdk: bool,
}

pub(crate) fn class_name(bytes: &[u8]) -> Option<String> {
    let class = ClassFile::read(bytes)?;
    class.class(class.own).map(binary_name)
}

impl Tracking {
    /// There is none if a class cannot be read, or a method has no room for a call.
    pub fn of(compilation: &Compilation, is_test: impl Fn(&str) -> bool) -> Option<Tracking> {
        let files =
            compilation.classes.iter().map(|(path, it)| Some((path, ClassFile::read(&it.bytes)?)));
        let files = files.collect::<Option<Vec<_>>>()?;
        let names =
            files.iter().map(|(_, file)| file.class(file.own)).collect::<Option<BTreeSet<_>>>()?;
        let places: HashMap<&[u8], usize> = names.iter().copied().zip(0..).collect();
        let (mut classes, mut firsts) = (vec![Class::default(); names.len()], vec![0]);
        for (path, file) in &files {
            let class = &mut classes[places[file.class(file.own)?]];
            class.supertypes.extend(file.supertypes.iter().filter_map(|it| places.get(it)));
            class.has_initialiser |= file.bodies.iter().any(|body| body.method == b"<clinit>");
            class.has_static_variable |= file.has_static_variable;
            if is_test(path) {
                // The type of an annotation is a constant of the form `La/b/C;`, as is that of a field.
                let types = file.texts().filter_map(|it| it.strip_prefix(b"L")?.strip_suffix(b";"));
                let types = types.filter(|it| !it.contains(&b'<') && it.contains(&b'/'));
                let foreign = types
                    .chain(file.supertypes.iter().copied())
                    .filter(|it| !places.contains_key(it));
                class
                    .reaches
                    .extend(foreign.filter_map(|it| reach(&String::from_utf8_lossy(it), "")));
            }
            firsts.push(firsts.last()? + file.bodies.len());
        }
        let studied = files.par_iter().zip(firsts).map(|((path, file), first)| {
            let methods = file.bodies.iter().map(|body| study(file, body, &places));
            let rewritten = if file.bodies.is_empty() {
                None
            } else {
                Some(((*path).clone(), rewrite(file, first)?))
            };
            Some((methods.collect::<Option<Vec<_>>>()?, rewritten))
        });
        let (methods, rewritten): (Vec<_>, Vec<_>) =
            studied.collect::<Option<Vec<_>>>()?.into_iter().unzip();
        Some(Tracking {
            names: names.into_iter().map(binary_name).collect(),
            classes,
            methods: methods.into_iter().flatten().collect(),
            rewritten: rewritten.into_iter().flatten().collect(),
        })
    }

    /// Puts the rewritten classes into a sandbox, and gives the options that its JVMs need.
    pub fn install(
        &self,
        jdk: &Jdk,
        sandbox: &Sandbox,
        options: &RunOptions,
    ) -> Result<RunOptions> {
        for (path, bytes) in &self.rewritten {
            write_file(&inside(sandbox.root(), path)?, bytes)?;
        }
        let (table, mut options) = (sandbox.spare_path(), options.clone());
        write_file(&table, &self.table())?;
        options.boot.push(jdk.build_tool(RUNTIME)?);
        options.jvm.push(format!("-Dbt.uses={}", table.display()));
        options.hook = Some(
            Vec::from_iter(options.hook.as_deref().into_iter().chain(["btuses.Uses"])).join(","),
        );
        Ok(options)
    }

    /// What `Uses.java` reads.
    fn table(&self) -> Vec<u8> {
        let number = |number: usize| (number as u32).to_be_bytes();
        let mut table = Vec::from(number(self.names.len()));
        for (name, class) in self.names.iter().zip(&self.classes) {
            table.extend((name.len() as u16).to_be_bytes());
            table.extend(name.bytes().chain([class.has_initialiser.into()]));
        }
        table.extend(number(self.methods.len()));
        let has_state =
            |it: &usize| self.classes[*it].has_initialiser || self.classes[*it].has_static_variable;
        let writes =
            [Reach::Libraries, Reach::WritesJdk, Reach::WritesLogging, Reach::ReadsFields].into();
        for method in &self.methods {
            let touched =
                Vec::from_iter(self.with_supertypes(&method.touched).into_iter().filter(has_state));
            table.extend(number(method.class));
            table.push((!method.reaches.is_disjoint(&writes)).into());
            table.extend([touched.len()].into_iter().chain(touched).flat_map(number));
        }
        table
    }

    fn with_supertypes(&self, classes: &Classes) -> Classes {
        let (mut all, mut open) = (classes.clone(), Vec::from_iter(classes.iter().copied()));
        while let Some(class) = open.pop() {
            open.extend(self.classes[class].supertypes.iter().filter(|it| all.insert(**it)));
        }
        all
    }

    /// The footprint of the test class `entry`, without its files.
    pub fn footprint(&self, module: &str, entry: &str, reported: &str) -> Option<Footprint> {
        let used: Used = serde_json::from_str(reported).ok()?;
        let methods =
            used.methods.iter().map(|it| self.methods.get(*it)).collect::<Option<Vec<_>>>()?;
        let entry = self.names.iter().position(|name| name == entry);
        let ran = Classes::from_iter(methods.iter().map(|it| it.class).chain(entry));
        let named = methods.iter().flat_map(|it| &it.named).chain(&ran).copied().collect();
        let declared =
            self.with_supertypes(&ran).into_iter().flat_map(|it| &self.classes[it].reaches);
        let reaches =
            BTreeSet::from_iter(methods.iter().flat_map(|it| &it.reaches).chain(declared));
        let names = |classes: &Classes| classes.iter().map(|it| self.names[*it].clone()).collect();
        let states = |classes: &[usize]| {
            classes
                .iter()
                .map(|it| Some(State::in_jvm(module, self.names.get(*it)?)))
                .collect::<Option<States>>()
        };
        let initialised = used
            .initialised
            .iter()
            .map(|(class, read)| Some((self.names.get(*class)?.clone(), states(read)?)));
        let looks_up_classes = reaches.contains(&Reach::LooksUpClasses);
        let mut footprint = Footprint {
            ran: names(&ran),
            named: names(&named),
            writes: states(&used.written)?,
            initialised: initialised.collect::<Option<_>>()?,
            looks_up_classes,
            measures_files: reaches.contains(&Reach::MeasuresFiles),
            // A class of another language does not say what it uses.
            reads_all: entry.is_none() || looks_up_classes && reaches.contains(&Reach::ReadsFields),
            ..Footprint::least(module)
        };
        footprint.reads.extend(states(&used.touched)?);
        let shared = BTreeMap::from([
            (Reach::Libraries, State::libraries(module)),
            (Reach::ReadsLogging, State::in_jvm(module, "(logging)")),
            (Reach::WritesLogging, State::in_jvm(module, "(logging)")),
        ]);
        for (reach, state) in shared.into_iter().filter(|(reach, _)| reaches.contains(reach)) {
            footprint.writes.extend((reach != Reach::ReadsLogging).then(|| state.clone()));
            footprint.reads.insert(state);
        }
        if used.writes_jdk || entry.is_none() || reaches.contains(&Reach::WritesJdk) {
            footprint.writes.insert(State::jdk(module));
        }
        Some(footprint)
    }
}

fn study(file: &ClassFile, body: &Body, places: &HashMap<&[u8], usize>) -> Option<Method> {
    let class = *places.get(file.class(file.own)?)?;
    let mut method = Method { class, touched: [class].into(), ..Method::default() };
    let mut uses = |class: &[u8], member: &[u8], touches: bool| {
        let element = class
            .iter()
            .rposition(|byte| *byte == b'[')
            .and_then(|at| class.get(at + 2..class.len() - 1));
        match places.get(element.unwrap_or(class)) {
            Some(place) => {
                method.named.insert(*place);
                method.touched.extend(touches.then_some(place));
            }
            None => method
                .reaches
                .extend(reach(&String::from_utf8_lossy(class), &String::from_utf8_lossy(member))),
        }
    };
    let code = &file.bytes[body.code.clone()];
    for one in instructions(code)? {
        let index = || {
            Cursor::new(code, one.range.start + 1).unsigned(if one.opcode == LDC { 1 } else { 2 })
        };
        match one.opcode {
            GETSTATIC..=INVOKEINTERFACE => {
                let member = file.any_member(index()?)?;
                uses(member.class, member.name, matches!(one.opcode, GETSTATIC | PUTSTATIC));
            }
            INVOKEDYNAMIC => file.handles().for_each(|it| uses(it.class, it.name, false)),
            LDC | LDC_W | NEW | ANEWARRAY | CHECKCAST | INSTANCEOF | MULTIANEWARRAY => {
                // Reflection can lead from a class's literal to its fields.
                let touches = matches!(one.opcode, LDC | LDC_W);
                file.class(index()?).into_iter().for_each(|class| uses(class, b"", touches));
            }
            _ => {}
        }
    }
    Some(method)
}

/// The class with calls of `Uses` in its methods, which are numbered from `first`.
fn rewrite(file: &ClassFile, first: usize) -> Option<Vec<u8>> {
    let callee = |name, descriptor| Member { class: b"btuses/Uses", name, descriptor };
    let callees = [
        callee(b"enter", b"(II)V"),
        callee(b"initialising", b"(II)V"),
        callee(b"initialised", b"(Ljava/lang/Class;II)V"),
    ];
    let word = |opcode: u8, operand: u16| -> Word {
        let [high, low] = operand.to_be_bytes();
        [NOP, opcode, high, low]
    };
    let mut done = 0;
    let rewritten = file.calling(callees, |body, [enter, initialising, initialised]| {
        let number = first + done;
        let block = i16::try_from(number >> 8).ok()?.cast_unsigned();
        let call = |callee| {
            [word(SIPUSH, block), word(SIPUSH, number as u16 & 0xff), word(INVOKESTATIC, callee)]
        };
        let is_initialiser = body.method == b"<clinit>";
        let mut words =
            Vec::from(call(if is_initialiser { initialising } else { enter }).map(|it| (0, it)));
        if is_initialiser {
            let own = word(LDC_W, file.own.try_into().ok()?);
            for end in instructions(&file.bytes[body.code.clone()])?
                .iter()
                .filter(|it| it.opcode == RETURN)
            {
                words.extend(
                    [own].into_iter().chain(call(initialised)).map(|it| (end.range.start, it)),
                );
            }
        }
        Insertions::new(words).apply(file, body, 3).inspect(|_| done += 1)
    });
    rewritten.filter(|_| done == file.bodies.len())
}
