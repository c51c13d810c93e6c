//! From what a build tool says of a module to its record.

use crate::{
    build::Build,
    described::{Described, DescribedSet},
    flags,
    scan::{Scan, list},
    services,
    surroundings::normal,
    tree::{Files, is_under},
};
use bt_host::{fingerprint, write_file};
use bt_jvm::{Jdk, ModuleSetup};
use bt_stream::{
    Error, IoContext, Result,
    records::{Module, Project, ROOT_PLACEHOLDER, SourceFile, SourceSet, TestSettings},
};
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};
use walkdir::{DirEntry, WalkDir};

/// A module that holds for any copy of the project, and whose sources are yet to be listed.
#[derive(Serialize, Deserialize)]
pub(crate) struct Draft {
    module: Module,
    main: Vec<Scan>,
    test: Vec<Scan>,
    build_dir: String,
    /// The paths in the user's folder that the build reads.
    pub inputs: Vec<String>,
    /// The files outside the project that the record relies on.
    pub libraries: BTreeSet<String>,
    pub remarks: Vec<String>,
    #[serde(default)]
    pub setup: ModuleSetup,
    /// The build tool described the module without compiling it.
    #[serde(default)]
    pub is_uncompiled: bool,
}

impl Draft {
    pub fn new(described: Described, build: &Build) -> Result<Draft> {
        let paths = Paths { build, module: &described.name };
        let dir = paths.inside(&described.dir)?;
        let build_dir = paths.inside(&described.build_dir)?;
        let (main, test) = (paths.scans(&described.main)?, paths.scans(&described.test)?);
        let sets = [&described.main, &described.test];
        let resources = sets.iter().flat_map(|set| &set.resources).map(|path| paths.any(path));
        let own_sources = paths.any(&format!("{}/src", described.dir));
        let inputs = resources
            .filter(|path| !is_under(&dir, path))
            .chain(main.iter().chain(&test).map(|scan| scan.root.clone()))
            .chain([own_sources])
            .filter(|path| !path.starts_with('/') && !is_under(path, &build_dir))
            .filter(|path| !path.contains('*'))
            .collect();
        let (mut setup, mut remarks) = (described.setup, described.remarks);
        let on_module_path = flags::about_named_modules(&described.run.jvm);
        setup.module_options = on_module_path.iter().map(|option| paths.text(option)).collect();
        remarks.extend(setup.idle.iter().map(|reason| format!("{}: {reason}", described.name)));
        if let Some(old) = setup.toolchains.iter().find(|home| Jdk::usable_at(home).is_none()) {
            remarks.push(format!(
                "{}: its toolchain {} is not a JDK 8 or newer, so bt compiles and tests with another",
                described.name,
                old.display()
            ));
        }
        let module = Module {
            name: described.name.clone(),
            dir,
            main: paths.set(&described.main, &main)?,
            test: paths.set(&described.test, &test)?,
            run: paths.settings(described.run)?,
        };
        let processors =
            sets.iter().filter_map(|set| flags::value(&set.javac, &["-processorpath"]));
        let libraries = [&module.main.classpath, &module.test.classpath, &module.run.classpath]
            .into_iter()
            .flatten()
            .cloned()
            .chain(processors.flat_map(|path| path.split(':')).map(|path| paths.any(path)))
            .chain(setup.toolchains.iter().map(|home| home.to_string_lossy().into_owned()))
            .filter(|path| path.starts_with('/') && Path::new(path).exists())
            .collect();
        let is_uncompiled = !described.was_compiled;
        Ok(Draft {
            module,
            main,
            test,
            build_dir,
            inputs,
            libraries,
            remarks,
            setup,
            is_uncompiled,
        })
    }

    /// Records refer to a module by name, so those that share one go by their folders.
    pub fn name_apart(drafts: &mut [Draft]) {
        let mut taken = BTreeSet::new();
        for Draft { module, .. } in drafts {
            if !taken.insert(module.name.clone()) {
                module.name = format!("{} ({})", module.name, module.dir);
            }
        }
    }

    pub fn has_root_of(&self, path: &str) -> bool {
        self.main.iter().chain(&self.test).any(|scan| is_under(path, &scan.root))
    }

    /// The module with the sources in the project's built copy, of which `files` are the user's.
    pub fn module(&self, project: &Project, files: &Files) -> Result<Module> {
        let copy = project.copy();
        let is_written = |path: &str| files.contains_key(path) && !is_under(path, &self.build_dir);
        let mut module = self.module.clone();
        for (set, scans) in [(&mut module.main, &self.main), (&mut module.test, &self.test)] {
            for path in list(scans, &copy)? {
                let file = copy.join(&path);
                let generated = !is_written(&path);
                // The build may have reformatted it, but offsets must hold in the user's file.
                if !generated && fingerprint(&file)? != files[&path] {
                    let original = project.root.join(&path);
                    write_file(&file, &fs::read(&original).doing("read", &original)?)?;
                }
                if file.ends_with("module-info.java") {
                    services::declare(&file, &copy.join(&set.output))?;
                }
                set.sources.push(SourceFile { fingerprint: fingerprint(&file)?, path, generated });
            }
            for Scan { root, .. } in scans {
                let exists = project.root.join(root).is_dir() && !is_under(root, &self.build_dir);
                if exists && !set.roots.contains(root) {
                    set.roots.push(root.clone());
                }
            }
        }
        // Another language's compiler may have put tests there.
        let mut built = WalkDir::new(copy.join(&module.test.output)).into_iter().flatten();
        let is_class = |file: DirEntry| file.path().extension() == Some("class".as_ref());
        if module.test.sources.is_empty() && !built.any(is_class) {
            module.run.launcher = None;
        }
        Ok(module)
    }
}

/// Rewrites the absolute paths of one module so that they hold in any copy.
struct Paths<'a> {
    build: &'a Build<'a>,
    module: &'a str,
}

impl Paths<'_> {
    /// Relative if it lies in the copy, and otherwise absolute.
    fn any(&self, path: &str) -> String {
        let normal = normal(&self.build.copy.join(path));
        normal.strip_prefix(self.build.copy).unwrap_or(&normal).to_string_lossy().into_owned()
    }

    fn inside(&self, path: &str) -> Result<String> {
        Some(self.any(path)).filter(|path| !path.starts_with('/')).ok_or_else(|| {
            Error::input(format!(
                "module {} uses the folder {}, which lies outside the project; name a folder that holds all of the build",
                self.module,
                self.build.as_users(path)
            ))
        })
    }

    fn text(&self, text: &str) -> String {
        text.replace(&*self.build.copy.to_string_lossy(), ROOT_PLACEHOLDER)
    }

    fn classpath(&self, entries: &[String]) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let entries = entries.iter().map(|entry| self.any(entry));
        let named = |entry: String| if entry.is_empty() { ".".to_owned() } else { entry };
        entries.map(named).filter(|entry| seen.insert(entry.clone())).collect()
    }

    fn scans(&self, set: &DescribedSet) -> Result<Vec<Scan>> {
        let scan = |scan: &Scan| Ok(Scan { root: self.inside(&scan.root)?, ..scan.clone() });
        set.scans.iter().map(scan).collect()
    }

    fn set(&self, set: &DescribedSet, scans: &[Scan]) -> Result<SourceSet> {
        let Build { copy, options, tree, .. } = self.build;
        let output = self.inside(&set.output)?;
        let folder = copy.join(&output);
        fs::create_dir_all(&folder).doing("create", &folder)?;
        remove_old_classes(&folder, &tree.root.join(&output), scans, copy);
        let mut javac = flags::for_javac(&set.javac, options.release);
        // An excluded source is still compiled if an included one refers to it.
        let filtered = scans.iter().any(|it| !(it.includes.is_empty() && it.excludes.is_empty()));
        let roots: Vec<_> = scans.iter().map(|scan| copy.join(&scan.root)).collect();
        if filtered && !roots.iter().any(|root| root.join("module-info.java").exists()) {
            let roots: Vec<_> = roots.iter().map(|root| root.to_string_lossy()).collect();
            javac.extend(["-sourcepath".to_owned(), roots.join(":")]);
        }
        let encoding = (options.encoding.as_deref())
            .or(flags::value(&set.javac, &["-encoding"]))
            .or(set.encoding.as_deref());
        Ok(SourceSet {
            encoding: encoding.unwrap_or("UTF-8").to_owned(),
            output,
            classpath: self.classpath(&set.classpath),
            javac: javac.iter().map(|option| self.text(option)).collect(),
            ..SourceSet::default()
        })
    }

    fn settings(&self, mut run: TestSettings) -> Result<TestSettings> {
        let options = self.build.options;
        if !options.include_tests.is_empty() {
            run.includes = options.include_tests.clone();
        }
        run.excludes.extend_from_slice(&options.exclude_tests);
        let working_dir = self.inside(&run.working_dir)?;
        let folder = self.build.copy.join(&working_dir);
        fs::create_dir_all(&folder).doing("create", &folder)?;
        let jvm = flags::on_class_path(&run.jvm).into_iter().map(|option| self.text(&option));
        let values = |map: BTreeMap<String, String>| {
            map.into_iter().map(|(name, value)| (name, self.text(&value))).collect()
        };
        Ok(TestSettings {
            classpath: self.classpath(&run.classpath),
            working_dir,
            jvm: jvm.chain(options.jvm_arg.iter().cloned()).collect(),
            properties: values(run.properties),
            environment: values(run.environment),
            parameters: values(run.parameters),
            ..run
        })
    }
}

/// An output folder with an unusual name is copied with the rest, the user's last build included.
/// A class that also lies among the resources or sources is test data, and stays.
fn remove_old_classes(output: &Path, users: &Path, scans: &[Scan], copy: &Path) {
    if !users.is_dir() {
        return;
    }
    for entry in WalkDir::new(output).into_iter().flatten() {
        let name = entry.path().strip_prefix(output).ok().and_then(Path::to_str);
        let class = name.and_then(|name| name.strip_suffix(".class")?.split('$').next());
        let has_source = |class: &str| {
            scans.iter().any(|scan| copy.join(&scan.root).join(format!("{class}.java")).exists())
        };
        if class.is_some_and(has_source) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
