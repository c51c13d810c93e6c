package bt.maven;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.execution.MojoExecutionListener;
import org.apache.maven.model.Resource;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;

/**
 * Appends a line to the file {@code bt.report} for each run of the compiler or of Surefire, and
 * keeps both from doing their work. With {@code bt.compile} the compiler does run, and its line
 * lists the files it made.
 */
public final class Recorder implements MojoExecutionListener {
    /** Plugins and goals that do as well without the project's classes. */
    private static final List<String> NEED_NO_CLASSES = Arrays.asList(
            "bnd-maven-plugin",
            "build-helper-maven-plugin",
            "buildnumber-maven-plugin",
            "flatten-maven-plugin",
            "git-commit-id-maven-plugin",
            "git-commit-id-plugin",
            "maven-bundle-plugin:manifest",
            "maven-dependency-plugin:properties",
            "maven-remote-resources-plugin",
            "maven-resources-plugin",
            "maven-toolchains-plugin",
            "properties-maven-plugin",
            "templating-maven-plugin");

    private final Set<MavenProject> uncompiled = new HashSet<>();
    private RepositorySystem repositories;
    private Map<String, Object> compilation;
    private Map<File, Long> beforeCompilation;

    @Override
    public void beforeMojoExecution(MojoExecutionEvent event) throws MojoExecutionException {
        if (!Report.MODEL.isWanted(event.getSession())) {
            return;
        }
        MojoExecution execution = event.getExecution();
        String plugin = execution.getArtifactId();
        String goal = plugin + ":" + execution.getGoal();
        if (goal.equals("maven-compiler-plugin:compile") || goal.equals("maven-compiler-plugin:testCompile")) {
            compile(event);
        } else if (goal.equals("maven-surefire-plugin:test")) {
            test(event);
        } else if (!NEED_NO_CLASSES.contains(plugin) && !NEED_NO_CLASSES.contains(goal) && missesClasses(event)) {
            throw new MojoExecutionException(goal + " may need classes that bt has not compiled");
        }
    }

    @Override
    public void afterMojoExecutionSuccess(MojoExecutionEvent event) {
        if (compilation != null) {
            Map<File, Long> made = products(event);
            made.entrySet().removeAll(beforeCompilation.entrySet());
            compilation.put("made", made);
            Report.MODEL.add(event.getSession(), compilation);
            compilation = null;
        }
    }

    @Override
    public void afterExecutionFailure(MojoExecutionEvent event) {
        compilation = null;
    }

    private void compile(MojoExecutionEvent event) throws MojoExecutionException {
        Overrides.release(event);
        Map<String, Object> step = describe(event);
        step.put("added", new Libraries(repositories, event).ofParameter("annotationProcessorPaths"));
        if (property(event, "bt.compile") != null) {
            compilation = step;
            beforeCompilation = products(event);
            return;
        }
        Report.MODEL.add(event.getSession(), step);
        if (String.valueOf(Fields.get(Fields.mojo(event), "compilerId")).contains("groovy")) {
            throw new MojoExecutionException("only this compiler can make the Groovy classes");
        }
        uncompiled.add(event.getProject());
        Object mojo = Fields.mojo(event);
        if (!Fields.set(mojo, "skipMain", true) && !Fields.set(mojo, "skip", true)) {
            Fields.set(mojo, "compileSourceRoots", new ArrayList<String>());
        }
    }

    private void test(MojoExecutionEvent event) throws MojoExecutionException {
        Libraries libraries = new Libraries(repositories, event);
        Map<String, Object> step = describe(event);
        step.put("libraries", libraries.ofProject());
        step.put("added", libraries.ofParameter("additionalClasspathDependencies"));
        step.put("platform", libraries.ofPlatform());
        step.put("properties", event.getProject().getProperties());
        step.put("user_properties", event.getSession().getUserProperties());
        step.put("local_repository", event.getSession().getLocalRepository().getBasedir());
        List<String> providers = new ArrayList<>();
        event.getExecution().getPlugin().getDependencies().forEach(it -> providers.add(it.getArtifactId()));
        step.put("providers", providers);
        Report.MODEL.add(event.getSession(), step);
        Fields.set(Fields.mojo(event), "skip", true);
    }

    private boolean missesClasses(MojoExecutionEvent event) {
        List<MavenProject> visible = new ArrayList<>(Collections.singleton(event.getProject()));
        if (event.getExecution().getMojoDescriptor().getDependencyResolutionRequired() != null) {
            visible.addAll(event.getSession().getProjectDependencyGraph().getUpstreamProjects(event.getProject(), true));
        }
        return !Collections.disjoint(visible, uncompiled);
    }

    private static Map<String, Object> describe(MojoExecutionEvent event) {
        MavenProject project = event.getProject();
        boolean main = event.getExecution().getGoal().equals("compile");
        Map<String, Object> step = new TreeMap<>();
        step.put("goal", event.getExecution().getGoal());
        step.put("execution", event.getExecution().getExecutionId());
        step.put("version", event.getExecution().getVersion());
        step.put("module", project.getArtifactId());
        step.put("dir", project.getBasedir());
        step.put("build_dir", project.getBuild().getDirectory());
        step.put("main_output", project.getBuild().getOutputDirectory());
        step.put("test_output", project.getBuild().getTestOutputDirectory());
        List<String> resources = new ArrayList<>();
        for (Resource resource : main ? project.getResources() : project.getTestResources()) {
            resources.add(resource.getDirectory());
            resource.getIncludes().forEach(file -> resources.add(resource.getDirectory() + "/" + file));
        }
        resources.addAll(project.getFilters());
        step.put("resources", resources);
        // Copied, since the compiler goes on to add its defaults and its processors' output.
        Map<String, Object> parameters = Fields.parameters(Fields.mojo(event), event.getExecution());
        parameters.replaceAll((name, value) -> value instanceof Collection ? ((Collection<?>) value).toArray() : value);
        // From version 4 the compiler plugin asks the project for its roots.
        Object roots = parameters.get("compileSourceRoots");
        if (parameters.containsKey("compileSourceRoots") && (roots == null || ((Object[]) roots).length == 0)) {
            List<String> own = main ? project.getCompileSourceRoots() : project.getTestCompileSourceRoots();
            parameters.put("compileSourceRoots", own.toArray());
        }
        step.put("parameters", parameters);
        step.put("java", java(Fields.mojo(event)));
        return step;
    }

    /** The {@code java} command of the toolchain that a plugin would use, or null. */
    private static Object java(Object mojo) {
        Object toolchain = Fields.call(mojo, "getToolchain");
        if (toolchain instanceof Optional) {
            toolchain = ((Optional<?>) toolchain).orElse(null);
        }
        return toolchain == null ? null : Fields.call(toolchain, "findTool", "java");
    }

    /** The files in the folders that the compiler writes to, and when each was written. */
    private static Map<File, Long> products(MojoExecutionEvent event) {
        Map<File, Long> files = new TreeMap<>();
        for (String name : Arrays.asList("outputDirectory", "generatedSourcesDirectory", "generatedTestSourcesDirectory")) {
            Object folder = Fields.get(Fields.mojo(event), name);
            if (folder != null) {
                collect(new File(folder.toString()), files);
            }
        }
        return files;
    }

    private static void collect(File file, Map<File, Long> files) {
        File[] children = file.listFiles();
        if (children != null) {
            Arrays.stream(children).forEach(child -> collect(child, files));
        } else if (file.isFile()) {
            files.put(file, file.lastModified());
        }
    }

    private static String property(MojoExecutionEvent event, String name) {
        return event.getSession().getUserProperties().getProperty(name);
    }
}
