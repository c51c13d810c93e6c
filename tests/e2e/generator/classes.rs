//! Random test classes for each framework, with main classes of the same statements.

use super::body::{Body, Random};

pub const METHODS_PER_CLASS: usize = 25;

/// What every class has, for its statements to use.
const COMMON: &str = "
    int shadowed = 10, hidden = 20;

    void helper(int times) throws Exception {
        for (int i = 0; i < times % 4; i++) if (Log.flip()) Log.add(\"helped\");
        try {
            Log.mayThrow();
        } catch (java.io.IOException e) {
            return;
        } finally {
            Log.add(\"helper done\");
        }
    }
";

struct Framework {
    /// The class's head and its lifecycle, with CLASS for its name.
    opening: &'static str,
    /// Heads of test methods, with METHOD for the name.
    tests: &'static [&'static str],
}

const FRAMEWORKS: [Framework; 5] = [
    Framework {
        opening: "public class CLASS {
    @org.junit.Before public void prepare() throws Exception { Log.add(\"set-up\"); helper(2); }
    @org.junit.After public void finish() throws Exception { helper(1); Log.add(\"tear-down\"); Log.flush(); }
    void assume() { org.junit.Assume.assumeTrue(\"assumed\", false); }",
        tests: &[
            "@org.junit.Test\n    public void METHOD()",
            "@org.junit.Test\n    public final synchronized void METHOD()",
            "@org.junit.Test(expected = AssertionError.class) public void METHOD()",
            "@org.junit.Test(timeout = 600000) public void METHOD()",
        ],
    },
    Framework {
        opening: "@org.junit.runner.RunWith(org.junit.runners.Parameterized.class) public class CLASS {
    @org.junit.runners.Parameterized.Parameters public static Object[] ticks() { return new Object[] {0, 3}; }
    @org.junit.runners.Parameterized.Parameter public int ticks;
    @org.junit.Rule public org.junit.rules.TestWatcher watcher = new org.junit.rules.TestWatcher() {
        @Override protected void starting(org.junit.runner.Description test) { Log.add(test.getMethodName()); }
        @Override protected void failed(Throwable e, org.junit.runner.Description test) { Log.add(e); }
        @Override protected void finished(org.junit.runner.Description test) { Log.flush(); }
    };
    @org.junit.Before public void prepare() { while (ticks-- > 0) Log.tick(); }
    void assume() { org.junit.Assume.assumeTrue(\"assumed\", false); }",
        tests: &["@org.junit.Test\n    public void METHOD()"],
    },
    Framework {
        opening: "public class CLASS extends junit.framework.TestCase {
    @Override protected void setUp() { Log.add(getName()); }
    @Override protected void tearDown() { Log.flush(); }
    void assume() { }",
        tests: &["public void METHOD()"],
    },
    Framework {
        opening: "class CLASS {
    @org.junit.jupiter.api.BeforeEach void prepare() throws Exception { Log.add(\"set-up\"); helper(1); }
    @org.junit.jupiter.api.AfterEach void finish() { Log.flush(); }
    void assume() { org.junit.jupiter.api.Assumptions.assumeTrue(false); }",
        tests: &[
            "@org.junit.jupiter.api.Test\n    void METHOD()",
            "@org.junit.jupiter.api.Test @org.junit.jupiter.api.Timeout(600) <T> void METHOD(org.junit.jupiter.api.TestInfo unused)",
            "@org.junit.jupiter.params.ParameterizedTest(name = \"METHOD[{index}]\")
    @org.junit.jupiter.params.provider.CsvSource({\"0,1\", \"3,2\"}) void METHOD(int given, int changing)",
        ],
    },
    Framework {
        opening: "public class CLASS {
    @org.junit.After public void finish() { Log.add(\"GC\"); Log.flush(); }
    void assume() { org.junit.Assume.assumeTrue(\"assumed\", false); }",
        tests: &["@org.junit.Test\n    public void METHOD()"],
    },
];

/// The paths and sources of the `number`-th test class and of the main class that it also calls.
pub fn class(number: usize, random: &mut Random) -> [(String, String); 2] {
    let framework = &FRAMEWORKS[number % FRAMEWORKS.len()];
    let mut test = format!(
        "package random;\n\n{}{COMMON}",
        framework.opening.replace("CLASS", &format!("Random{number}Test"))
    );
    let mut main =
        format!("package random;\n\nclass Main{number} {{\n    void assume() {{ }}{COMMON}");
    for method in 0..METHODS_PER_CLASS {
        let name = format!("test{number}x{method}");
        let head = framework.tests[random.below(framework.tests.len())].replace("METHOD", &name);
        let parameters: &[_] =
            if head.contains("given") { &[("int", "given"), ("count", "changing")] } else { &[] };
        let mut opening = format!("Log.add(\"{name}\");");
        if method % 3 == 0 {
            main += &format!(
                "\n    void {name}() throws Exception {{{}\n    }}\n",
                Body::generate(random, &[])
            );
            opening += &format!(
                " try {{ new Main{number}().{name}(); }} catch (Exception | Error e) {{ Log.add(e); }}"
            );
        }
        test += &format!(
            "\n    {head} throws Exception {{\n        {opening}{}\n    }}\n",
            Body::generate(random, parameters)
        );
    }
    let line_end = if number % 3 == 1 { "\r\n" } else { "\n" };
    [
        (
            format!("src/test/java/random/Random{number}Test.java"),
            (test + "}\n").replace('\n', line_end),
        ),
        (format!("src/main/java/random/Main{number}.java"), main + "}\n"),
    ]
}
