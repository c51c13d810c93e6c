package bt.maven;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.DependencyManagement;
import org.apache.maven.model.Exclusion;
import org.apache.maven.plugin.MojoExecutionException;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.DependencyResolutionException;
import org.eclipse.aether.util.filter.DependencyFilterUtils;

/** The libraries of one module, with those that the compiler and Surefire would fetch themselves. */
final class Libraries {
    private static final String PLATFORM = "org.junit.platform:junit-platform-";
    private static final String JUPITER = "org.junit.jupiter:junit-jupiter-";
    private static final String VINTAGE = "org.junit.vintage:junit-vintage-engine";

    private final RepositorySystem repositories;
    private final MojoExecutionEvent event;

    Libraries(RepositorySystem repositories, MojoExecutionEvent event) {
        this.repositories = repositories;
        this.event = event;
    }

    List<Map<String, Object>> ofProject() {
        return describe(event.getProject().getArtifacts());
    }

    /** Resolves a parameter that lists coordinates, such as {@code annotationProcessorPaths}. */
    List<Map<String, Object>> ofParameter(String name) throws MojoExecutionException {
        List<Dependency> wanted = new ArrayList<>();
        for (Object coordinates : items(Fields.mojo(event), name)) {
            Dependency dependency = dependency(id(coordinates), (String) Fields.get(coordinates, "version"));
            dependency.setClassifier((String) Fields.get(coordinates, "classifier"));
            for (Object excluded : items(coordinates, "exclusions")) {
                Exclusion exclusion = new Exclusion();
                exclusion.setGroupId((String) Fields.get(excluded, "groupId"));
                exclusion.setArtifactId((String) Fields.get(excluded, "artifactId"));
                dependency.addExclusion(exclusion);
            }
            wanted.add(dependency);
        }
        return describe(resolve(wanted));
    }

    /** What the JUnit Platform lacks on the test class path: the launcher, and perhaps engines. */
    List<Map<String, Object>> ofPlatform() throws MojoExecutionException {
        Map<String, Artifact> present = new LinkedHashMap<>(event.getProject().getArtifactMap());
        List<Artifact> added = new ArrayList<>();
        for (Dependency dependency : event.getExecution().getPlugin().getDependencies()) {
            if (dependency.getArtifactId().endsWith("-engine")) {
                add(dependency, present, added);
            }
        }
        Artifact api = present.get(JUPITER + "api");
        if (api != null && added.isEmpty() && isSince("3")) {
            boolean lacksEngine = !present.containsKey(JUPITER + "engine");
            boolean hasJunit4 = present.containsKey("junit:junit") || present.containsKey("junit:junit-dep");
            if (lacksEngine) {
                add(dependency(JUPITER + "engine", api.getBaseVersion()), present, added);
            }
            if (hasJunit4 && !present.containsKey(VINTAGE) && (lacksEngine || isSince("3.6"))) {
                add(dependency(VINTAGE, api.getBaseVersion()), present, added);
            }
        }
        Artifact engine = present.get(PLATFORM + "engine");
        if (engine != null && !present.containsKey(PLATFORM + "launcher")) {
            add(dependency(PLATFORM + "launcher", engine.getBaseVersion()), present, added);
        }
        return describe(added);
    }

    /** Milestones count as the release that they lead to. */
    private boolean isSince(String release) {
        String version = event.getExecution().getVersion().split("-")[0];
        return new ComparableVersion(version).compareTo(new ComparableVersion(release)) >= 0;
    }

    private void add(Dependency dependency, Map<String, Artifact> present, List<Artifact> added)
            throws MojoExecutionException {
        for (Artifact artifact : resolve(Collections.singletonList(dependency))) {
            if (present.putIfAbsent(artifact.getGroupId() + ":" + artifact.getArtifactId(), artifact) == null) {
                added.add(artifact);
            }
        }
    }

    private Dependency dependency(String id, String version) {
        Dependency dependency = new Dependency();
        dependency.setGroupId(id.substring(0, id.indexOf(':')));
        dependency.setArtifactId(id.substring(id.indexOf(':') + 1));
        dependency.setVersion(version);
        dependency.setScope("runtime");
        DependencyManagement management = event.getProject().getDependencyManagement();
        if (version == null && management != null) {
            for (Dependency managed : management.getDependencies()) {
                if (id(managed).equals(id)) {
                    dependency.setVersion(managed.getVersion());
                }
            }
        }
        return dependency;
    }

    private List<Artifact> resolve(List<Dependency> wanted) throws MojoExecutionException {
        List<Artifact> artifacts = new ArrayList<>();
        if (wanted.isEmpty()) {
            return artifacts;
        }
        RepositorySystemSession session = event.getSession().getRepositorySession();
        CollectRequest collect = new CollectRequest();
        collect.setRepositories(new ArrayList<>(event.getProject().getRemoteProjectRepositories()));
        for (RemoteRepository repository : event.getProject().getRemotePluginRepositories()) {
            if (collect.getRepositories().stream().noneMatch(known -> known.getId().equals(repository.getId()))) {
                collect.addRepository(repository);
            }
        }
        for (Dependency dependency : wanted) {
            collect.addDependency(RepositoryUtils.toDependency(dependency, session.getArtifactTypeRegistry()));
        }
        DependencyRequest request = new DependencyRequest(collect, DependencyFilterUtils.classpathFilter("runtime"));
        try {
            for (ArtifactResult result : repositories.resolveDependencies(session, request).getArtifactResults()) {
                artifacts.add(RepositoryUtils.toArtifact(result.getArtifact()));
            }
        } catch (DependencyResolutionException e) {
            throw new MojoExecutionException("Could not resolve dependencies: " + e.getMessage(), e);
        }
        return artifacts;
    }

    private static List<Map<String, Object>> describe(Collection<Artifact> artifacts) {
        List<Map<String, Object>> libraries = new ArrayList<>();
        for (Artifact artifact : artifacts) {
            boolean isJar = artifact.getScope() == null && "jar".equals(artifact.getType())
                    || artifact.getType().endsWith("processor");
            if (artifact.getFile() != null && (isJar || artifact.getArtifactHandler().isAddedToClasspath())) {
                Map<String, Object> library = new TreeMap<>();
                library.put("id", artifact.getDependencyConflictId());
                library.put("version", artifact.getBaseVersion());
                library.put("scope", artifact.getScope());
                library.put("file", artifact.getFile());
                libraries.add(library);
            }
        }
        return libraries;
    }

    private static String id(Object coordinates) {
        return Fields.get(coordinates, "groupId") + ":" + Fields.get(coordinates, "artifactId");
    }

    private static Collection<?> items(Object owner, String name) {
        Object items = Fields.get(owner, name);
        return items instanceof Collection ? (Collection<?>) items : Collections.emptyList();
    }
}
