//! Checking plans, which may come from anyone's script.

use crate::{form::Form, naming::Naming};
use bt_frameworks::{JUNIT3, JUNIT4, TestFramework};
use bt_java::{
    MemberMethod, Source,
    syntax::{is_identifier, statements},
};
use bt_stream::{
    Error, Result, Stream,
    records::{
        DomainCriterion, Method, MethodId, MethodScope, Module, Notice, NoticeKind, Plan, Project,
        Reason, SplitRun, Test, TestSignature, Tracing,
    },
};
use std::collections::{BTreeMap, HashMap, HashSet};

/// A plan that is safe to carry out, with what is known about its method.
#[derive(Clone)]
pub struct Cutting<'p> {
    pub module: &'p Module,
    pub method: Method,
    pub scope: MethodScope,
    pub framework: &'static TestFramework,
    /// Its cuts are sorted and distinct.
    pub plan: Plan,
    pub keep_going: bool,
    pub form: Form,
    pub naming: Naming,
    /// A subclass may have fragments of the same name, which must not override these.
    pub has_namesake: bool,
    /// It runs in a class that runs some method several times, as with parameters.
    pub beside_repeated_tests: bool,
    /// How many indices tell its runs apart: one for its own parameters, and one for its class's.
    pub indices: usize,
}

impl Cutting<'_> {
    /// Whether its test is one of JUnit 3 or 4, which a runner runs.
    pub fn has_runner(&self) -> bool {
        [JUNIT3.name, JUNIT4.name].contains(&self.framework.name)
    }

    /// Finds the method among those of its file, which are in the order of the text.
    pub fn locate<'m, 't>(
        &self,
        methods: &'m [MemberMethod<'t>],
        source: &Source,
    ) -> Result<&'m MemberMethod<'t>> {
        let wanted = &self.method;
        let line = |method: &MemberMethod| source.line(method.name.start_byte());
        let later = &methods[methods.partition_point(|method| line(method) < wanted.line)..];
        let found = later.iter().take_while(|method| line(method) == wanted.line).find(|method| {
            source.text_of(method.name) == wanted.name
                && method.class == wanted.class
                && statements(method.body).len() == wanted.constituents.len()
        });
        found.ok_or_else(|| {
            Error::input(format!(
                "{}:{} does not hold {} as the stream describes it; run bt-instrument again",
                wanted.file, wanted.line, wanted.id
            ))
        })
    }
}

/// The plans of the last splitting, in the order of their methods' ids. A method that can be cut and
/// has no plan gets one without cuts, if one of its tests is `also` wanted.
pub fn checked<'p>(
    input: &Stream,
    project: &'p Project,
    keep_going: bool,
    naming: Naming,
    also: impl Fn(&Test) -> bool,
) -> Result<Vec<Cutting<'p>>> {
    if !input.has::<SplitRun>() && !input.has::<Plan>() && !input.has::<TestSignature>() {
        return Err(Error::input(
            "the stream has no plans; pass it through bt-signature and bt-split first",
        ));
    }
    let methods: HashMap<_, _> =
        input.all::<Method>()?.into_iter().map(|method| (method.id.clone(), method)).collect();
    let mut scopes = MethodScope::by_method(input)?;
    let mut plans = BTreeMap::new();
    for plan in latest_plans(input)? {
        plans.insert(plan.method.clone(), plan);
    }
    plans.retain(|_, plan| !plan.cuts.is_empty() || !plan.nested.is_empty());
    let mut names: HashMap<&str, usize> = HashMap::new();
    for method in plans.keys().filter_map(|id| methods.get(id)) {
        *names.entry(&method.name).or_default() += 1;
    }
    let owners = owners(project);
    let tests: Vec<Test> = input.each_since::<Tracing, Test>().collect::<Result<_>>()?;
    let restored = input.all::<Notice>()?.into_iter().filter(|it| it.kind == NoticeKind::Restored);
    let restored: HashSet<String> = restored.map(|notice| notice.subject).collect();
    for id in tests.iter().filter(|test| also(test)).filter_map(|test| test.method.as_ref()) {
        let plan = Plan { method: id.clone(), cuts: vec![], nested: vec![], declined: vec![] };
        if let (Some(method), Some(scope)) = (methods.get(id), scopes.get(id))
            && bt_frameworks::named(&scope.framework).is_some()
            && fault(&plan, method, scope).is_none()
            && !method.constituents.is_empty()
            && owners.contains_key(method.file.as_str())
            && !restored.contains(id.as_str())
        {
            plans.entry(id.clone()).or_insert(plan);
        }
    }
    let beside_repeated = beside_repeated_tests(&tests);
    let mut indices: HashMap<&MethodId, usize> = HashMap::new();
    for (method, test) in tests.iter().filter_map(|test| Some((test.method.as_ref()?, &test.id))) {
        let most = indices.entry(method).or_default();
        *most = test.as_str().matches('[').count().max(*most);
    }
    let check = |(id, mut plan): (_, Plan)| {
        let refuse = |cause: &str| Error::input(format!("the plan for {id} is refused: {cause}"));
        let method = methods
            .get(&id)
            .ok_or_else(|| refuse("the stream has no `method` record with that id"))?;
        let module = *owners.get(method.file.as_str()).ok_or_else(|| {
            refuse(&format!("`{}` is not a test source of the project", method.file))
        })?;
        let scope = scopes.remove(&id).ok_or_else(|| refuse("it has no `scope` record, so no cut is known to be safe; keep those that bt-trace writes"))?;
        let framework = bt_frameworks::named(&scope.framework)
            .ok_or_else(|| refuse(&Reason::OtherFramework.to_string()))?;
        plan.cuts.sort_unstable();
        plan.cuts.dedup();
        plan.nested.sort();
        plan.nested.dedup();
        if let Some(cause) = fault(&plan, method, &scope) {
            return Err(refuse(&cause));
        }
        let has_namesake = scope.extended && names.get(method.name.as_str()) > Some(&1);
        Ok(Cutting {
            module,
            method: method.clone(),
            scope,
            framework,
            plan,
            keep_going,
            form: Form::Chain,
            naming,
            has_namesake,
            beside_repeated_tests: beside_repeated.contains(&id),
            indices: indices.get(&id).copied().unwrap_or(0),
        })
    };
    plans.into_iter().map(check).collect()
}

/// For each test source, the first module that compiles it.
pub fn owners(project: &Project) -> HashMap<&str, &Module> {
    Vec::from_iter(project.test_sources()).into_iter().rev().collect()
}

fn beside_repeated_tests(tests: &[Test]) -> HashSet<MethodId> {
    let repeated = tests.iter().filter(|test| test.id.as_str().ends_with(']'));
    let classes: HashSet<_> = repeated.map(|test| &test.class).collect();
    let beside = tests.iter().filter(|test| classes.contains(&test.class));
    beside.filter_map(|test| test.method.clone()).collect()
}

/// A script that replaces bt-split writes no `splitting` record, so its plans follow the criterion.
fn latest_plans(input: &Stream) -> Result<Vec<Plan>> {
    let since_splitting: Vec<Plan> = input.each_since::<SplitRun, Plan>().collect::<Result<_>>()?;
    let since_criterion: Vec<Plan> =
        input.each_since::<DomainCriterion, Plan>().collect::<Result<_>>()?;
    Ok(std::cmp::min_by_key(since_splitting, since_criterion, Vec::len))
}

fn fault(plan: &Plan, method: &Method, scope: &MethodScope) -> Option<String> {
    let count = method.constituents.len();

    if let Some(local) = scope.locals.iter().find(|local| !is_identifier(&local.name)) {
        return Some(format!(
            "its `scope` record names a variable `{}`; run bt-trace again",
            local.name
        ));
    }
    if let Some(before) = plan.cuts.iter().find(|before| !(1..count).contains(*before)) {
        return Some(format!(
            "a cut before constituent {before} is out of range; the method has {count}, counted from 0, and the first needs no cut"
        ));
    }
    if let Some(cut) = plan.nested.iter().find(|cut| cut.within >= count || cut.moment.pass == 0) {
        return Some(format!(
            "pass {} within constituent {} is out of range; passes count from 1",
            cut.moment.pass, cut.within
        ));
    }
    plan.cuts.iter().copied().chain([0]).find_map(|before| {
        let barrier = scope.barrier(before)?;
        let line = method.constituents.get(before).map_or(method.line, |constituent| constituent.line);
        Some(format!("a cut before constituent {before} ({}:{line}) is unsafe, because {} (`{}`); drop that cut", method.file, barrier.reason, barrier.name))
    })
}

/// The fragment that holds a constituent, counted from 0.
pub fn fragment_of(cuts: &[usize], constituent: usize) -> usize {
    cuts.partition_point(|before| *before <= constituent)
}
