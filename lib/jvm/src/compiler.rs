//! Compiling a sandbox, in one JVM for all its source sets.

use crate::{
    JavaSources, Jdk, Overlay, Sandbox,
    cross::Cross,
    java_sources,
    jdk::join,
    module_path::{DESCRIPTOR, ModulePath},
    process::{Invocation, Jvm},
    reply::Reply,
    request::Request,
};
use bt_frameworks::TestFramework;
use bt_host::write_file;
use bt_stream::{
    Error, IoContext, Result,
    records::{Module, SourceSet},
};
use std::{
    collections::BTreeMap,
    fmt, fs,
    path::{Path, PathBuf},
    time::Duration,
};

const DRIVER: JavaSources =
    java_sources!("btjvm": ClassLibrary, Compiler, Modules, Products, Request, Wire);
const SHOWN_ERRORS: usize = 20;

/// Java that looks on while javac works.
#[derive(Clone, Copy)]
pub struct Watcher<'a> {
    pub sources: JavaSources<'a>,
    /// It has a public constructor, `watch(JavacTask)` and `write(Path)`. A source set that had to
    /// be compiled twice is watched twice.
    pub class: &'a str,
    pub sets: Sets,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sets {
    Main,
    Test,
}

/// How what is compiled differs from the project.
#[derive(Default)]
pub struct Changes {
    /// New contents for source files, in the encoding of their source set.
    pub replaced: BTreeMap<String, Vec<u8>>,
    /// More classes for the new contents to call.
    pub classpath: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CompileError {
    /// Relative to the project's root.
    pub file: Option<String>,
    pub line: usize,
    pub message: String,
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}:{}: {}", self.line, self.message),
            None => f.write_str(&self.message),
        }
    }
}

/// Why javac did not accept a source set.
#[derive(Clone, Debug)]
pub struct Rejected(pub Vec<CompileError>);

impl From<Rejected> for Error {
    fn from(Rejected(errors): Rejected) -> Error {
        let mut lines: Vec<_> = errors.iter().take(SHOWN_ERRORS).map(ToString::to_string).collect();
        if errors.len() > SHOWN_ERRORS {
            lines.push(format!("and {} more errors", errors.len() - SHOWN_ERRORS));
        }
        Error::project(format!(
            "the project does not compile; mend it, or set JAVA_HOME to the JDK it needs:\n{}",
            lines.join("\n")
        ))
    }
}

/// What javac has written.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Products {
    /// Each class file with its source, by their paths in the project.
    pub classes: BTreeMap<String, String>,
    /// An annotation processor has run, which may make any file from any other.
    pub is_processed: bool,
}

pub struct Compiler<'a> {
    sandbox: &'a Sandbox,
    watcher: Option<Watcher<'a>>,
    watches_all: bool,
    /// The JDK that runs the tests, and the one that compiles them.
    runner: Jdk,
    javac: Jdk,
    jvm: Jvm,
    products: Products,
}

impl<'a> Compiler<'a> {
    pub fn start(jdk: &Jdk, sandbox: &'a Sandbox, watcher: Option<Watcher<'a>>) -> Result<Self> {
        let sources = [DRIVER, watcher.map_or(&[], |watcher| watcher.sources)].concat();
        // A compilation is over before the optimising JIT would pay. javac recurses on long chains.
        let tuning = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xms256m", "-Xss256m", "-cp"];
        let mut options: Vec<String> = tuning.map(String::from).into();
        let javac = jdk.compiler()?;
        options.push(join([javac.build_tool(&sources)?]));
        options.extend(framework_properties());
        let sets = sandbox.project().source_sets();
        let for_jvm =
            sets.flat_map(|set| &set.javac).filter_map(|option| option.strip_prefix("-J"));
        options.extend(for_jvm.map(|option| sandbox.expand(option)));
        let invocation = Invocation {
            options,
            main: "btjvm.Compiler",
            working_dir: sandbox.root(),
            environment: Vec::new(),
            options_file: sandbox.spare_path(),
        };
        let jvm = Jvm::start(&javac, invocation)?;
        let (runner, products) = (jdk.clone(), Products::default());
        Ok(Compiler { sandbox, watcher, watches_all: false, runner, javac, jvm, products })
    }

    /// Has the watcher look on at the main code and at the tests, whichever it names.
    pub fn watching_all(self) -> Self {
        Compiler { watches_all: true, ..self }
    }

    /// Compiles every source set into the sandbox, whose sources stay as they are.
    ///
    /// A replacement that does not compile is dropped in favour of the original; the answer lists
    /// those files, each with javac's complaint.
    pub fn compile(
        &mut self,
        changes: &Changes,
    ) -> Result<Result<BTreeMap<String, CompileError>, Rejected>> {
        self.compile_only(changes, &|_| true)
    }

    /// Like [`Compiler::compile`], for some of the sources. The sandbox has the classes of the others.
    pub fn compile_only(
        &mut self,
        changes: &Changes,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Result<BTreeMap<String, CompileError>, Rejected>> {
        let mut dropped = BTreeMap::new();
        for module in &self.sandbox.project().modules {
            for (kind, set) in [(Sets::Main, &module.main), (Sets::Test, &module.test)] {
                if let Err(rejected) =
                    self.compile_set((kind, set), is_wanted, changes, &mut dropped)?
                {
                    return Ok(Err(rejected));
                }
            }
        }
        self.declare_modules()?;
        Ok(Ok(dropped))
    }

    /// Compiles the descriptors, if any tests are to run on the module path. Tests whose descriptor
    /// javac rejects run on the class path.
    fn declare_modules(&mut self) -> Result<()> {
        let sandbox = self.sandbox;
        let modules = &sandbox.project().modules;
        let on_module_path = |module: &&Module| sandbox.setup.module(&module.name).module_path;
        if self.runner.is_java_8() || !modules.iter().any(|module| on_module_path(&module)) {
            return Ok(());
        }
        let places = |entries: &[String]| -> Result<Vec<PathBuf>> {
            entries.iter().map(|entry| sandbox.classpath_entry(entry)).collect()
        };
        for set in sandbox.project().source_sets() {
            if let Some(source) = set.module_declaration() {
                let options = match self.runner.is_old() {
                    true => Cross::new(&[], &self.runner, &self.javac)?.options,
                    false => Vec::new(),
                };
                let _rejected = self.ask(&Request::Declare {
                    options,
                    source: sandbox.path(source)?,
                    encoding: &set.encoding,
                    output: sandbox.path(&set.output)?,
                    entries: places(&set.classpath)?,
                })?;
            }
        }
        for module in modules.iter().filter(on_module_path) {
            let sets = [&module.test, &module.main];
            let Some(root) = sets.into_iter().find(|set| set.module_declaration().is_some()) else {
                continue;
            };
            let entries = &module.run.classpath;
            let output = sandbox.path(&root.output)?;
            self.jvm.send(&Request::Resolve { root: output, entries: places(entries)? })?;
            let names = match self.reply()? {
                Reply::Modules { names } => entries.iter().cloned().zip(names),
                other => return Err(other.unexpected()),
            };
            let names: BTreeMap<_, _> =
                names.filter_map(|(entry, name)| Some((entry, name?))).collect();
            if let Some(root) = names.get(&root.output).cloned() {
                ModulePath { root, names }.save(sandbox, module)?;
            }
        }
        Ok(())
    }

    fn compile_set(
        &mut self,
        (kind, set): (Sets, &SourceSet),
        is_wanted: &dyn Fn(&str) -> bool,
        changes: &Changes,
        dropped: &mut BTreeMap<String, CompileError>,
    ) -> Result<Result<(), Rejected>> {
        let paths = set.sources.iter().map(|source| source.path.as_str());
        let files: Vec<&str> = paths.filter(|path| is_wanted(path)).collect();
        let output = self.sandbox.path(&set.output)?;
        if set.module_declaration().is_some() {
            // javac would take one from an earlier run as the order to compile a module.
            let _ = fs::remove_file(output.join(DESCRIPTOR));
        }
        let watcher = self.watcher.filter(|watcher| self.watches_all || watcher.sets == kind);
        let request = self.request(set, &files, &output, changes, watcher.map(|it| it.class))?;
        let Some(request) = request else { return Ok(Ok(())) };
        loop {
            let in_use =
                |file: &&str| changes.replaced.contains_key(*file) && !dropped.contains_key(*file);
            let replaced: Vec<&str> = files.iter().copied().filter(in_use).collect();
            let Err(Rejected(errors)) = self.attempt(&request, &replaced, changes)? else {
                return Ok(Ok(()));
            };
            if replaced.is_empty() {
                return Ok(Err(Rejected(errors)));
            }
            let first_in =
                |file: &str| errors.iter().find(|error| error.file.as_deref() == Some(file));
            let blameless = replaced.iter().all(|file| first_in(file).is_none());
            for file in replaced {
                if let Some(error) = first_in(file).or(errors.first().filter(|_| blameless)) {
                    dropped.insert(file.to_owned(), error.clone());
                }
            }
        }
    }

    /// Compiles only the replaced files of a module's main code, against the compiled sandbox.
    pub fn overlay(
        &mut self,
        module: &Module,
        changes: &Changes,
    ) -> Result<Result<Overlay, Rejected>> {
        self.overlay_of(&module.main, changes)
    }

    /// Compiles only the replaced files of a source set, against the compiled sandbox.
    pub fn overlay_of(
        &mut self,
        set: &SourceSet,
        changes: &Changes,
    ) -> Result<Result<Overlay, Rejected>> {
        let paths = set.sources.iter().map(|source| source.path.as_str());
        let files: Vec<&str> = paths.filter(|path| changes.replaced.contains_key(*path)).collect();
        let overlay = Overlay { output: set.output.clone(), classes: self.sandbox.spare_path() };
        Ok(match self.request(set, &files, &overlay.classes, changes, None)? {
            Some(request) => self.attempt(&request, &files, changes)?.map(|()| overlay),
            None => Ok(overlay),
        })
    }

    pub fn products(&self) -> &Products {
        &self.products
    }

    /// Starts the list of products anew.
    pub fn take_products(&mut self) -> Products {
        std::mem::take(&mut self.products)
    }

    pub fn sandbox(&self) -> &'a Sandbox {
        self.sandbox
    }

    /// Has the watcher write what it saw. There is no file if it saw nothing.
    pub fn watched(&mut self) -> Result<Option<PathBuf>> {
        let file = self.sandbox.spare_path();
        self.ask(&Request::Write { file: file.clone() })??;
        Ok(Some(file).filter(|file| file.exists()))
    }

    /// The options for a source set, if the build compiles it with a JDK that is too old for bt.
    fn fitted(&self, set: &SourceSet, options: Vec<String>) -> Result<Cross> {
        if self.runner.is_old() {
            return Cross::new(&options, &self.runner, &self.javac);
        }
        let mut modules = self.sandbox.project().modules.iter();
        let module =
            modules.find(|it| it.main.output == set.output || it.test.output == set.output);
        let toolchain = module
            .and_then(|module| Jdk::newest(&self.sandbox.setup.module(&module.name).toolchains));
        // A toolchain that is too old for the language level is not the one that compiles this set.
        let cross =
            toolchain.filter(Jdk::is_old).map(|old| Cross::new(&options, &old, &self.javac));
        Ok(cross.and_then(Result::ok).unwrap_or(Cross { options, library: None }))
    }

    /// Nothing when there is no file to compile.
    fn request<'r>(
        &self,
        set: &'r SourceSet,
        files: &[&str],
        output: &Path,
        changes: &Changes,
        watcher: Option<&'r str>,
    ) -> Result<Option<Request<'r>>> {
        let sandbox = self.sandbox;
        fs::create_dir_all(output).doing("create", output)?;
        // Everything is compiled on the class path, where a module's descriptor has no meaning.
        let is_partial = files.len() < set.sources.len();
        let files = files.iter().filter(|file| !Path::new(file).ends_with("module-info.java"));
        let files = files.map(|file| sandbox.path(file)).collect::<Result<Vec<_>>>()?;
        let mut roots =
            set.roots.iter().map(|root| sandbox.path(root)).collect::<Result<Vec<_>>>()?;
        let own_output = sandbox.path(&set.output)?;
        let is_module = roots.iter().any(|root| root.join("module-info.java").exists());
        if output != own_output || is_partial || is_module {
            roots = vec![sandbox.spare_path()];
        }
        let mut classpath = vec![own_output];
        for entry in &set.classpath {
            classpath.push(sandbox.classpath_entry(entry)?);
        }
        classpath.extend(changes.classpath.iter().cloned());
        let own = set.javac.iter().filter(|option| !option.starts_with("-J"));
        let Cross { options: mut own, library } =
            self.fitted(set, own.map(|option| sandbox.expand(option)).collect())?;
        // A processor that the project itself builds has been changed too.
        if let Some(at) = own.iter().position(|option| option == "-processorpath")
            && let Some(path) = own.get_mut(at + 1)
        {
            *path = join([PathBuf::from(&path)].iter().chain(&changes.classpath));
        }
        for pair in own.windows(2).filter(|pair| pair[0] == "-s") {
            let generated = sandbox.root().join(&pair[1]);
            if generated.starts_with(sandbox.root()) {
                fs::create_dir_all(&generated).doing("create", &generated)?;
            }
        }
        let (classpath, roots, output) = (join(classpath), join(roots), join([output]));
        own.extend(["-nowarn", "-Xlint:none", "-Xmaxerrs", "100000"].map(String::from));
        own.extend(["-cp", &classpath, "-sourcepath", &roots, "-d", &output].map(String::from));
        let encoding = &set.encoding;
        Ok((!files.is_empty()).then_some(Request::Compile {
            encoding,
            options: own,
            library,
            sources: files,
            watcher,
        }))
    }

    /// Replacements lie where the originals do while javac runs, since annotation processors look
    /// around a source for their settings.
    fn attempt(
        &mut self,
        request: &Request,
        replaced: &[&str],
        changes: &Changes,
    ) -> Result<Result<(), Rejected>> {
        let mut originals = Vec::new();
        for file in replaced {
            let (path, kept) = (self.sandbox.path(file)?, self.sandbox.spare_path());
            fs::rename(&path, &kept).doing("replace", &path)?;
            write_file(&path, &changes.replaced[*file])?;
            originals.push((kept, path));
        }
        let answer = self.ask(request);
        for (kept, path) in originals {
            fs::rename(kept, &path).doing("restore", &path)?;
        }
        answer
    }

    fn ask(&mut self, request: &Request) -> Result<Result<(), Rejected>> {
        self.jvm.send(request)?;
        let mut errors = Vec::new();
        loop {
            match self.reply()? {
                Reply::Accepted => return Ok(Ok(())),
                Reply::Rejected => break,
                Reply::Made { classes, is_processed } => {
                    let hide = |path: String| self.sandbox.hide(&path);
                    let classes =
                        classes.into_iter().map(|(class, source)| (hide(class), hide(source)));
                    self.products.classes.extend(classes);
                    self.products.is_processed |= is_processed;
                }
                Reply::Error { file, line, message } => errors.push(CompileError {
                    file: file.map(|file| self.sandbox.hide(&file)),
                    line,
                    message: self.sandbox.hide(&message),
                }),
                other => return Err(other.unexpected()),
            }
        }
        if errors.is_empty() {
            let message = "javac failed without saying why".to_owned();
            errors.push(CompileError { file: None, line: 0, message });
        }
        Ok(Err(Rejected(errors)))
    }

    fn reply(&mut self) -> Result<Reply> {
        if let Ok(reply) = self.jvm.receive(Duration::MAX)? {
            return Ok(reply);
        }
        let (how, last_words) = (self.jvm.stop(), self.jvm.last_words());
        bt_host::check_writes(self.sandbox.root(), &last_words)?;
        Err(Error::project(format!("the compiler ended with {how}:\n{last_words}")))
    }
}

/// Tells watchers of the frameworks' annotations. `btscope.Frameworks` reads these properties.
fn framework_properties() -> Vec<String> {
    let names = Vec::from_iter(bt_frameworks::supported().map(|framework| framework.name));
    let mut options = vec![format!("-Dbt.frameworks={}", names.join(","))];
    for TestFramework { name, marks, .. } in bt_frameworks::supported() {
        let lists =
            [("tests", marks.tests), ("set_up", marks.set_up), ("tear_down", marks.tear_down)];
        options.extend(lists.map(|(key, list)| format!("-Dbt.{name}.{key}={}", list.join(","))));
        options.push(format!("-Dbt.{name}.composed={}", marks.composed));
        options.push(format!("-Dbt.{name}.class_wide={}", marks.class_wide));
    }
    options
}
