package btjvm;

import btjson.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The main class of a test JVM. It runs one test class for each request. */
public final class Launcher {
    private final Wire wire;
    private final Settings settings;
    private final Hook hook;
    private final Output output = Output.silence();
    private final Map<String, String> overridden = new HashMap<>();
    private ClassLoader loader = ClassLoader.getSystemClassLoader();
    private final List<Driver> drivers = new ArrayList<>();
    /** Set once the project's classes come from loaders that are thrown away. */
    private JdkState initial;
    private Threads threads;
    private Standstill standstill;

    private Launcher(Wire wire) throws IOException, ReflectiveOperationException {
        this.wire = wire;
        Request request = wire.receive();
        settings = new Settings(request);
        hook = new Hook(request.optional("hook"));
        // As under Surefire, they are set once the JVM is up, too late for those that it reads itself.
        request.map("properties").forEach(System::setProperty);
    }

    public static void main(String[] pipes) {
        try {
            new Launcher(new Wire(pipes)).serve();
        } catch (Throwable broken) {
            broken.printStackTrace(Output.REAL_ERROR);
            Runtime.getRuntime().halt(1);
        }
        System.exit(0);
    }

    private void serve() throws IOException, InterruptedException, ClassNotFoundException {
        wire.send("ready");
        for (Request request = wire.receive(); request != null; request = wire.receive()) {
            switch (request.kind) {
                case LIST:
                    settings.chosenClasses().forEach(this::offer);
                    break;
                case LOAD:
                    load(request.list("folders"));
                    break;
                case INITIALISE:
                    for (String name : request.list("classes")) {
                        Class.forName(name, true, loader);
                    }
                    break;
                case RUN:
                    run(request);
                    break;
                default:
                    throw request.unexpected();
            }
            wire.send("done");
        }
    }

    private List<Driver> drivers() {
        if (drivers.isEmpty()) {
            try {
                for (String name : settings.drivers) {
                    drivers.add((Driver) Class.forName(name).getDeclaredConstructor(Settings.class).newInstance(settings));
                }
            } catch (ReflectiveOperationException broken) {
                drivers.clear();
                throw new IllegalStateException("the test framework does not start: " + broken.getCause(), broken);
            }
        }
        return drivers;
    }

    /** The last driver gets what no other accepts. */
    private Driver driverOf(Class<?> testClass) {
        List<Driver> all = drivers();
        return all.stream().limit(all.size() - 1).filter(driver -> driver.accepts(testClass)).findFirst()
                .orElse(all.get(all.size() - 1));
    }

    private void offer(String name) {
        try {
            Class<?> candidate = Class.forName(name, false, loader);
            if (!Classes.standsAlone(candidate)) {
                return;
            }
            settings.foreignMarks.forEach((mark, framework) -> {
                if (Classes.isAnnotated(candidate, mark)) {
                    wire.send("foreign", new Json().with("class", name).with("framework", framework));
                }
            });
            Driver driver = driverOf(candidate);
            if (driver.accepts(candidate)) {
                Json statics = new Json().with("fields", Classes.staticVariables(candidate))
                        .with("owners", Classes.lineage(candidate).map(Class::getName).collect(Collectors.toList()))
                        .with("class_level", Classes.classLevelMethods(candidate, settings.classLevelMarks));
                boolean sharesObjects = Classes.sharesObjects(candidate, settings.orderingMarks) || driver.sharesObjects(candidate);
                sendClass(name, sharesObjects, Classes.hasContext(candidate), driver.hasCompanions(candidate), statics);
            }
        } catch (ClassNotFoundException | LinkageError broken) {
            // Running it reports the cause.
            sendClass(name, true, false, false, null);
        }
    }

    private void sendClass(String name, boolean sharesObjects, boolean hasContext, boolean hasCompanions, Json statics) {
        wire.send("class", new Json().with("name", name).with("shares_objects", sharesObjects)
                .with("has_context", hasContext).with("has_companions", hasCompanions).with("statics", statics));
    }

    /** Forgets the project's classes, or asks for a new JVM if something of theirs would remain. */
    private void load(List<String> folders) throws IOException {
        overridden.clear();
        drivers.clear();
        loader = null;
        if (initial == null) {
            initial = new JdkState();
            threads = new Threads();
            standstill = new Standstill();
        } else if (threads.anyAtWork() || !initial.restore()) {
            wire.send("worn_out");
            Runtime.getRuntime().halt(0);
        }
        ProjectLoader fresh = new ProjectLoader(folders);
        threads.handOver(fresh);
        loader = fresh;
    }

    private void run(Request request) throws InterruptedException {
        override(request.map("properties"));
        Batch batch = new Batch(request, settings.patterns, loader, hook, wire);
        Runnable tests = () -> {
            hook.open();
            try {
                Class<?> testClass = Class.forName(batch.entry, false, loader);
                driverOf(testClass).run(testClass, batch);
            } catch (Throwable thrown) {
                batch.broke(thrown);
            }
            batch.close();
            Thread.interrupted();
        };
        if (loader instanceof ProjectLoader) {
            // A thread of its own takes the thread-local values with it.
            Thread thread = new Thread(tests, "main");
            thread.setContextClassLoader(loader);
            thread.start();
            if (!standstill.seesEndOf(thread)) {
                wire.send("standstill");
                Runtime.getRuntime().halt(0);
            }
            wire.send("loaded", new Json().with("classes", ((ProjectLoader) loader).loaded()));
        } else {
            Threads started = new Threads();
            tests.run();
            if (started.anyLeft()) {
                wire.send("remark", new Json().with("message", "it leaves threads running"));
            }
            if (started.anyAtWork()) {
                wire.send("threads_at_work");
            }
        }
        if (output.wasFlooded()) {
            wire.send("remark", new Json().with("message", "it floods standard output or error"));
        }
    }

    /** Sets properties that last until the next test class. */
    private void override(Map<String, String> properties) {
        overridden.forEach((key, value) -> {
            if (value == null) {
                System.clearProperty(key);
            } else {
                System.setProperty(key, value);
            }
        });
        overridden.clear();
        properties.forEach((key, value) -> overridden.put(key, System.setProperty(key, value)));
    }
}
