package btjvm;

import btjson.Json;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** One request to run a test class: which of its tests are wanted, and what became of them. */
final class Batch {
    /** Stands for a failure of a class that no test can be charged with. */
    private static final String CLASS_LEVEL = "(class)";
    /** Given up when memory has run out, to have room for saying so. */
    private static byte[] reserve = new byte[4 << 20];
    /** Looking a class up takes memory too, so it is done beforehand. */
    private static final Class<?> OUT_OF_MEMORY = OutOfMemoryError.class;

    final String entry;
    /** Tests that an earlier JVM has dealt with. */
    final Set<String> done;
    private final NavigableSet<String> only;
    private final Patterns patterns;
    private final ClassLoader loader;
    private final Hook hook;
    private final Wire wire;
    private final List<Run> planned = new ArrayList<>();
    private final Map<String, Map<String, List<Method>>> methods = new HashMap<>();
    private final Map<Class<?>, Map<Method, Chain>> chains = new HashMap<>();
    private Run running;
    private boolean paused;
    private boolean classFailed;

    Batch(Request request, Patterns patterns, ClassLoader loader, Hook hook, Wire wire) {
        entry = request.text("class");
        only = new TreeSet<>(request.list("only"));
        done = new HashSet<>(request.list("done"));
        this.patterns = patterns;
        this.loader = loader;
        this.hook = hook;
        this.wire = wire;
    }

    /** A class that the entry only lists, as a suite does, may also run by itself, and needs another id here. */
    String id(String className, String name) {
        boolean own = className.equals(entry) || className.startsWith(entry.concat("$")) && !isEntry(className);
        return (own ? "" : entry + "/") + className + "#" + name;
    }

    private boolean isEntry(String className) {
        Class<?> type = load(className);
        return patterns.accept(className, null) && type != null && Classes.standsAlone(type);
    }

    /** The class of that name, or null: a runner may call its tests what it likes. */
    Class<?> load(String className) {
        try {
            return Class.forName(className, false, loader);
        } catch (ClassNotFoundException | LinkageError none) {
            return null;
        }
    }

    List<Method> methods(String className, String name) {
        return methods.computeIfAbsent(className,
                key -> Classes.methods(load(key)).stream().collect(Collectors.groupingBy(Method::getName)))
                .getOrDefault(name, Collections.emptyList());
    }

    boolean isOrigin(String className, String name) {
        return methods(className, name).stream().anyMatch(Chain::isOrigin);
    }

    /** Whether the JUnit 3 or 4 test of that name is an origin, and not a method that overrides one. Overloads are no tests. */
    boolean runsOrigin(String className, String name) {
        return methods(className, name).stream().filter(method -> !method.isBridge() && method.getParameterCount() == 0)
                .findFirst().filter(Chain::isOrigin).isPresent();
    }

    /** The chain that a class's method of that name is a fragment of, or null. */
    Chain chain(String className, String name) {
        return methods(className, name).stream()
                .map(method -> chains.computeIfAbsent(method.getDeclaringClass(), Chain::declaredIn).get(method))
                .filter(Objects::nonNull).findFirst().orElse(null);
    }

    /** Whether a class that has been looked at declares Jupiter fragments of the old form. */
    boolean hasOldFragments() {
        return chains.values().stream().flatMap(declared -> declared.entrySet().stream())
                .anyMatch(fragment -> fragment.getValue().hidesFromJupiter(fragment.getKey()));
    }

    /** Whether a run is asked for, by its own id or that of its method; or, for a method, whether any run is. */
    boolean wants(String id, String name) {
        int index = id.indexOf('[', id.indexOf('#'));
        boolean selected = only.isEmpty() || only.contains(id) || index >= 0 && only.contains(id.substring(0, index))
                || !only.subSet(id + '[', id + (char) ('[' + 1)).isEmpty();
        return selected && !done.contains(id) && patterns.accept(entry, name);
    }

    synchronized void plan(Run run, boolean inGroups) {
        run.wanted = inGroups && wants(run.id, run.name);
        planned.add(run);
        if (run.wanted) {
            wire.send("plan", run.names());
        }
    }

    void foreign(String framework) {
        wire.send("foreign", new Json().with("class", entry).with("framework", framework));
    }

    /** Tells the user something about the class. */
    void remark(String message) {
        wire.send("remark", new Json().with("message", message));
    }

    synchronized boolean isRunning() {
        return running != null;
    }

    synchronized Run running() {
        return running;
    }

    synchronized void start(Run run) {
        paused = false;
        if (run == running) {
            hook.resume();
            return;
        }
        if (running != null) {
            finish(running);
        }
        running = run;
        run.started = true;
        run.startedAt = System.nanoTime();
        wire.send("start", run.names());
        hook.begin(run.name);
    }

    synchronized void pause(Run run) {
        if (run == running) {
            paused = true;
            hook.pause();
        }
    }

    synchronized void finish(Run run) {
        if (run.finished) {
            return;
        }
        if (run.outOfMemory) {
            reserve = null;
        }
        run.finished = true;
        long millis = run.started ? (System.nanoTime() - run.startedAt) / 1_000_000 : 0;
        Object observed = run == running ? hook.end() : null;
        running = run == running ? null : running;
        if (run.wanted) {
            wire.send("test", run.result().with("duration_ms", millis).with("observation", observed));
        } else if (run.started) {
            wire.send("unwanted");
        }
        if (reserve == null) {
            // What filled the heap may still be there, and would fail the tests that follow.
            wire.send("out_of_memory");
            Runtime.getRuntime().halt(0);
        }
    }

    /** Charges what befell a class or suite to the tests that it kept from running, or else to the class. */
    synchronized void containerEnded(Collection<Run> runs, Outcome outcome, Throwable thrown) {
        if (running != null && paused) {
            // Its chain has ended early, which JUnit 3 has no way to say.
            finish(running);
        }
        boolean charged = false;
        for (Run run : runs) {
            if (!run.finished && run.wanted) {
                run.note(null, outcome, thrown);
                finish(run);
                charged = true;
            }
        }
        if (!charged && outcome == Outcome.FAILED && !classFailed) {
            classFailed = true;
            Run whole = new Run(entry, CLASS_LEVEL);
            whole.id = id(entry, CLASS_LEVEL);
            whole.note(null, outcome, thrown);
            finish(whole);
        }
    }

    /** Something was thrown right through the framework. */
    synchronized void broke(Throwable thrown) {
        if (thrown.getClass() == OUT_OF_MEMORY) {
            reserve = null;
        }
        List<Run> runs = running != null && !paused ? Arrays.asList(running) : new ArrayList<>(planned);
        containerEnded(runs, Outcome.FAILED, thrown);
    }

    synchronized void close() {
        if (running != null) {
            finish(running);
        }
        for (Run run : planned) {
            if (run.outcome != Outcome.SKIPPED) {
                finish(run);
            }
        }
        wire.send("outside", new Json().with("observation", hook.close()));
    }
}
