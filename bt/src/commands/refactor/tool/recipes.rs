//! What to type to run each tool on the emitted project. docs/tools.md explains the steps.

use super::{
    place::Place,
    shell::{block, quoted},
};

const MANUAL: &str = "docs/tools.md in bt's manual";
const DEPENDENCY_PLUGIN: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1";
const GZOLTAR: &str = "1.7.3";
const FLACOCO: &str = "1.0.6";
const PIT: &str = "1.22.0";

pub fn only_junit(place: &Place) -> String {
    format!(
        "bt has a recipe for this tool only under JUnit, and these tests run under {}. \
         Try `bt locate` or `bt repair` on the original project.\n",
        place.other_framework.unwrap_or_default()
    )
}

pub fn nopol(place: &Place) -> String {
    if place.is_on_platform() {
        return "Nopol runs only JUnit 3 and 4, and these tests run on the JUnit Platform. \
            Try `bt repair` on the original project.\n"
            .to_owned();
    }
    let sources = place.path_list(&place.module.main.roots);
    let classpath = place.path_list(&place.module.run.classpath);
    let run = format!(
        r#"PATH="${{JAVA_HOME:?}}/bin:$PATH" java -cp "$JAVA_HOME/lib/tools.jar:${{NOPOL_JAR:?}}" fr.inria.lille.repair.Main --source {sources} --classpath {classpath} --complianceLevel 8 --solver-path "$(command -v z3)""#
    );
    let needs = "Nopol needs z3, JAVA_HOME at a JDK 8, and NOPOL_JAR set to the full path of its jar. If its patch is too narrow, add `--synthesis dynamoth`.";
    recipe(place, needs, vec![run])
}

pub fn gzoltar(place: &Place) -> String {
    if place.is_on_platform() {
        return format!(
            "GZoltar cannot run tests on the JUnit Platform by itself. {MANUAL} has a launcher for them.\n"
        );
    }
    let dir = format!("{}/gzoltar", place.scratch());
    let classes = place.path_list([&place.module.main.output]);
    let tests = place.path_list([&place.module.test.output]);
    let libraries = place.path_list(&place.module.run.classpath);
    let cli = format!("{dir}/com.gzoltar.cli-{GZOLTAR}-jar-with-dependencies.jar");
    let main = r#"-cp "$GZOLTAR" com.gzoltar.cli.Main"#;
    let agent = format!(
        "-javaagent:{dir}/com.gzoltar.agent-{GZOLTAR}-runtime.jar=destfile={dir}/coverage.ser,buildlocation={classes}"
    );
    let steps = vec![
        fetch(&format!("com.gzoltar:com.gzoltar.cli:{GZOLTAR}:jar:jar-with-dependencies"), &dir),
        fetch(&format!("com.gzoltar:com.gzoltar.agent:{GZOLTAR}:jar:runtime"), &dir),
        format!("GZOLTAR={libraries}:{cli}"),
        // The agent appends, so an earlier run would count twice.
        format!("rm -f {dir}/coverage.ser"),
        format!("java {main} listTestMethods {tests} --outputFile {dir}/tests.txt"),
        format!(
            "java {agent} {main} runTestMethods --testMethods {dir}/tests.txt --collectCoverage"
        ),
        format!(
            "java {main} faultLocalizationReport --buildLocation {classes} --granularity line --inclPublicMethods \
            --dataFile {dir}/coverage.ser --outputDirectory {dir} --formula ochiai --formatter txt"
        ),
    ];
    recipe(
        place,
        &format!("GZoltar writes its ranking to {dir}/sfl/txt/ochiai.ranking.csv."),
        steps,
    )
}

pub fn flacoco(place: &Place) -> String {
    if place.has_space() {
        return "flacoco finds no test in a folder whose path has a space. Choose another --out.\n"
            .to_owned();
    }
    let dir = format!("{}/flacoco", place.scratch());
    let classes = place.path_list([&place.module.main.output]);
    let tests = place.path_list([&place.module.test.output]);
    let libraries = place.path_list(&place.module.run.classpath);
    let steps = vec![
        fetch(&format!("com.github.spoonlabs:flacoco:{FLACOCO}"), &dir),
        fetch(&format!("com.github.spoonlabs:flacoco:{FLACOCO}:pom"), &dir),
        format!(
            "mvn -B -q -f {dir}/flacoco-{FLACOCO}.pom {DEPENDENCY_PLUGIN}:build-classpath -DincludeScope=runtime \
            -DexcludeGroupIds=asm -Dmdep.outputFile=libraries"
        ),
        format!(
            r"JACOCO=$(tr : '\n' < {dir}/libraries | grep -E '/org/(jacoco|ow2)/' | paste -sd : -)"
        ),
        format!(
            r#"java -cp "{dir}/flacoco-{FLACOCO}.jar:$(cat {dir}/libraries)" fr.spoonlabs.flacoco.cli.FlacocoMain --projectpath . --binJavaDir {classes} --binTestDir {tests} --junitClasspath {libraries} --jacocoClasspath "$JACOCO" -o {dir}/ranking.csv"#
        ),
    ];
    recipe(place, &format!("flacoco writes its ranking to {dir}/ranking.csv."), steps)
}

pub fn pit(place: &Place) -> String {
    if !place.is_maven() {
        return "Run PIT on the emitted project as you run it on the original.\n".to_owned();
    }
    let plugin = if place.is_on_platform() {
        format!("PIT needs its JUnit 5 plugin in the pom, as {MANUAL} shows. ")
    } else if let Some(framework) = place.other_framework {
        format!("PIT needs its {framework} plugin in the pom. ")
    } else {
        String::new()
    };
    let run = place.maven(&format!("test-compile org.pitest:pitest-maven:{PIT}:mutationCoverage"));
    format!(
        "{plugin}PIT writes its report to target/pit-reports. Run:\n\n{}",
        block(&[place.enter(), run])
    )
}

fn fetch(artifact: &str, dir: &str) -> String {
    format!("mvn -B -q -N {DEPENDENCY_PLUGIN}:copy -Dartifact={artifact} -DoutputDirectory={dir}")
}

/// Says what the user has to know, and then gives the steps after those that compile the project.
fn recipe(place: &Place, about: &str, steps: Vec<String>) -> String {
    let mut text = about.to_owned();
    if place.has_other_modules {
        text += &format!(" It is given the module {}.", quoted(&place.module.name));
    }
    if place.is_maven() || place.is_gradle() {
        text += " Run:";
    } else {
        let (main, test) = (&place.module.main.output, &place.module.test.output);
        text += &format!(
            " Compile the emitted project into {main} and {test} with `javac -g`, then run:"
        );
    }
    format!("{text}\n\n{}", block(&[place.compile(), steps].concat()))
}
