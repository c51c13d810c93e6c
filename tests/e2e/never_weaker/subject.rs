//! Random stateful classes, the faults that they can get, and tests that pass on the right code.

use crate::generator::Random;

/// The kinds of fault that mutants lack, since each adds or shares state.
pub const FAULTS: [&str; 5] =
    ["internal_list", "missing_copy", "missing_reset", "stale_cache", "changed_argument"];

const TESTS_PER_CLASS: usize = 12;

pub struct Subject {
    pub name: String,
    /// A line such as `code // fault: other code` becomes the other code under that fault.
    template: String,
    limit: usize,
    /// It keeps one of its objects in a static field.
    has_shared: bool,
}

impl Subject {
    pub fn new(number: usize, random: &mut Random) -> Subject {
        let (limit, has_shared) = (1 + random.below(3), number % 4 == 3);
        let recall = "if (known != null) { return known; }";
        // A class that has no cache today gets one with the fault.
        let [forget, recall, remember] = match random.below(3) {
            0 => ["known = null; // stale_cache:", recall, "known = sum;"].map(String::from),
            _ => ["", recall, "known = sum;"].map(|code| format!("// stale_cache: {code}")),
        };
        let shared = "private static NAME shared; \
            public static NAME shared() { return shared; } \
            public static void share(NAME one) { shared = one; }";
        let name = format!("Basket{number}");
        let template = include_str!("../../fixtures/never_weaker/Basket.java.txt")
            .replace("SHARED", if has_shared { shared } else { "" })
            .replace("NAME", &name)
            .replace("STORE", ["ArrayList", "LinkedList", "Vector"][random.below(3)])
            .replace("LIMIT", &limit.to_string())
            .replace("FORGET", &forget)
            .replace("RECALL", &recall)
            .replace("REMEMBER", &remember);
        Subject { name, template, limit, has_shared }
    }

    /// The class with one fault, or with none for any other name.
    pub fn source(&self, fault: &str) -> String {
        let line = |line: &str| match line.split_once("// ") {
            Some((right, wrong)) => wrong
                .strip_prefix(fault)
                .and_then(|it| it.strip_prefix(':'))
                .unwrap_or(right)
                .to_owned(),
            None => line.to_owned(),
        };
        self.template.lines().map(|it| line(it) + "\n").collect()
    }

    pub fn tests(&self, random: &mut Random) -> String {
        let name = &self.name;
        let method = |number: usize| {
            let body = Script::write(self, random).join("\n        ");
            format!("\n    @Test\n    public void test{number}() {{\n        {body}\n    }}\n")
        };
        let methods: String = (0..TESTS_PER_CLASS).map(method).collect();
        let share = format!("{name}.share(new {name}(new ArrayList<>()));");
        let share = if self.has_shared { &share } else { "" };
        format!(
            "package stateful;\n\nimport static org.junit.Assert.*;\nimport java.util.*;\nimport org.junit.*;\n\n\
            public class {name}Test {{\n    private {name} own;\n\n    \
            @Before\n    public void setUp() {{\n        own = new {name}(new ArrayList<>());\n        {share}\n    }}\n\n    \
            private {name} fixture() {{\n        return own;\n    }}\n{methods}}}\n"
        )
    }
}

/// An object that a test can name, with what the right code would have put in it.
struct Object {
    /// The expressions that give it.
    names: Vec<String>,
    items: Vec<usize>,
}

/// A test's body while it is written.
struct Script<'a> {
    subject: &'a Subject,
    random: &'a mut Random,
    baskets: Vec<Object>,
    lists: Vec<Object>,
    lines: Vec<String>,
}

impl<'a> Script<'a> {
    fn write(subject: &'a Subject, random: &'a mut Random) -> Vec<String> {
        let empty = |names: &[&str]| Object {
            names: names.iter().map(|it| it.to_string()).collect(),
            items: vec![],
        };
        let mut baskets = Vec::new();
        match random.below(3) {
            0 if subject.has_shared => {
                baskets.push(empty(&[&format!("{}.shared()", subject.name)]))
            }
            1 => baskets.push(empty(&["own", "fixture()"])),
            _ => {}
        }
        let mut script = Script { subject, random, baskets, lists: Vec::new(), lines: Vec::new() };
        for _ in 0..6 + script.random.below(12) {
            let line = script.statement();
            script.lines.push(line);
        }
        script.lines
    }

    fn statement(&mut self) -> String {
        let (class, limit) = (&self.subject.name, self.subject.limit);
        let (fresh, number) = (format!("v{}", self.lines.len()), self.random.below(6));
        let named = |items: &[usize]| Object { names: vec![fresh.clone()], items: items.to_vec() };
        if self.lists.is_empty() || self.random.below(12) == 0 {
            let items = [number, self.random.below(6)];
            self.lists.push(named(&items));
            let [first, second] = items;
            return format!(
                "Collection<Integer> {fresh} = new ArrayList<>(List.of({first}, {second}));"
            );
        }
        let (at, list) = choose(&self.lists, self.random);
        if self.baskets.is_empty() || self.random.below(12) == 0 {
            self.baskets.push(named(&self.lists[at].items));
            return format!("{class} {fresh} = new {class}({list});");
        }
        let (which, basket) = choose(&self.baskets, self.random);
        let (held, listed) = (&mut self.baskets[which].items, &mut self.lists[at].items);
        match self.random.below(13) {
            0 | 1 => {
                held.push(number);
                format!("{basket}.add({number});")
            }
            2 => {
                held.clear();
                format!("{basket}.clear();")
            }
            3 | 4 => {
                listed.push(number);
                format!("{list}.add({number});")
            }
            5 => {
                self.lists.push(named(held));
                format!("Collection<Integer> {fresh} = {basket}.items();")
            }
            6 => {
                self.baskets[which].names.push(format!("{fresh}.get()"));
                format!("java.util.function.Supplier<{class}> {fresh} = () -> {basket};")
            }
            7 | 8 => format!("assertEquals({}, {basket}.total());", held.iter().sum::<usize>()),
            9 => format!(
                "assertEquals({:?}, {basket}.size());",
                ["small", "big"][usize::from(held.len() > limit)]
            ),
            10 => format!(
                "assertEquals({}, {class}.odd({list}));",
                listed.iter().filter(|it| *it % 2 == 1).count()
            ),
            11 => format!("assertEquals(\"{listed:?}\", {list}.toString());"),
            _ => format!(
                "assertEquals({:?}, {class}.sign({number}));",
                ["-", "+"][usize::from(number > limit)]
            ),
        }
    }
}

fn choose(objects: &[Object], random: &mut Random) -> (usize, String) {
    let index = random.below(objects.len());
    (index, random.pick(&objects[index].names).unwrap())
}
