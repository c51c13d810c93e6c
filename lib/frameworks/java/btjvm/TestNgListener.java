package btjvm;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.testng.IConfigurationListener;
import org.testng.IDataProviderListener;
import org.testng.IDataProviderMethod;
import org.testng.IInvokedMethod;
import org.testng.IInvokedMethodListener;
import org.testng.ITestContext;
import org.testng.ITestListener;
import org.testng.ITestNGMethod;
import org.testng.ITestResult;
import org.testng.SkipException;
import org.testng.annotations.Parameters;
import org.testng.xml.XmlTest;

/**
 * Turns TestNG's events into runs. A run includes its {@code @BeforeMethod} and {@code @AfterMethod} methods, which
 * TestNG calls outside the test's own events, and all the attempts that a retry analyser asks for.
 */
final class TestNgListener implements ITestListener, IInvokedMethodListener, IConfigurationListener, IDataProviderListener {
    private final TestNgSelection selection;
    private final List<XmlTest> sections;
    private final Batch batch;
    /** By the id of a method, what stands for it until its runs are known. */
    private final Map<String, Run> planned = new HashMap<>();
    /** By the id of a method and its instance, how many runs it has had. */
    private final Map<String, Integer> counts = new HashMap<>();
    private final Map<String, Set<Method>> overloads = new HashMap<>();
    private final List<Throwable> setUpFailures = new ArrayList<>();
    private List<ITestNGMethod> methods = Collections.emptyList();
    private String sectionIndex = "";
    /** A failure of configuration that no test has been charged with. */
    private Throwable uncharged;
    private Invocation open;

    /** One run, from its set-up to its tear-down. */
    private static final class Invocation {
        ITestNGMethod method;
        Run run;
        boolean hasEnteredBody;
        boolean hasResult;
        int tearDownsLeft;
    }

    /** {@code sections} are the {@code <test>} elements that run the batch's class. */
    TestNgListener(TestNgSelection selection, List<XmlTest> sections, Batch batch) {
        this.selection = selection;
        this.sections = sections;
        this.batch = batch;
    }

    @Override
    public synchronized void onStart(ITestContext context) {
        methods = Arrays.asList(context.getAllTestMethods());
        sectionIndex = index(sections, context.getCurrentXmlTest());
        selection.read(methods);
        for (ITestNGMethod method : methods) {
            // Probes can follow only one test at a time.
            method.setThreadPoolSize(Math.min(method.getThreadPoolSize(), 1));
            method.setId("");
            overloads.computeIfAbsent(id(method), key -> new HashSet<>()).add(method.getConstructorOrMethod().getMethod());
            planned.computeIfAbsent(id(method), id -> plan(method, id));
        }
    }

    private String id(ITestNGMethod method) {
        return batch.id(method.getRealClass().getName(), method.getMethodName());
    }

    private Run plan(ITestNGMethod method, String id) {
        Run run = new Run(method.getRealClass().getName(), method.getMethodName());
        run.id = id;
        batch.plan(run, selection.isOwn(method));
        return run;
    }

    /** The place of an object among others, or nothing if it is alone. */
    private static String index(List<?> all, Object one) {
        for (int i = 0; all.size() > 1 && i < all.size(); i++) {
            if (all.get(i) == one) {
                return "[" + (i + 1) + "]";
            }
        }
        return "";
    }

    /** Instances are counted as their factory made them, since the order in which they run follows their hashes. */
    @SuppressWarnings("deprecation")
    private static String instanceIndex(ITestNGMethod method) {
        List<Object> instances = new ArrayList<>();
        for (Object made : method.getTestClass().getInstances(false)) {
            instances.add(unwrapped(made));
        }
        return index(instances, unwrapped(method.getInstance()));
    }

    /** TestNG 7 keeps a factory's product together with its parameters. */
    private static Object unwrapped(Object made) {
        try {
            return made != null && made.getClass().getName().equals("org.testng.internal.ParameterInfo")
                    ? made.getClass().getMethod("getInstance").invoke(made) : made;
        } catch (ReflectiveOperationException changed) {
            throw new IllegalStateException("this release of TestNG hides what factories make", changed);
        }
    }

    private void begin(ITestNGMethod method) {
        end();
        String id = id(method) + sectionIndex + instanceIndex(method);
        int count = counts.merge(id, 1, Integer::sum);
        Method body = method.getConstructorOrMethod().getMethod();
        if (count > 1 || method.getInvocationCount() > 1 || overloads.getOrDefault(id(method), Collections.emptySet()).size() > 1
                || body.getParameterCount() > 0 && !body.isAnnotationPresent(Parameters.class)) {
            id += "[" + count + "]";
        }
        Run whole = planned.computeIfAbsent(id(method), key -> plan(method, key));
        open = new Invocation();
        open.method = method;
        open.run = whole.id.equals(id) ? whole : plan(method, id);
        whole.finished |= whole != open.run;
        // What runs only because a wanted test depends on it counts as class-level set-up.
        if (open.run.wanted) {
            batch.start(open.run);
        }
    }

    private void end() {
        if (open != null) {
            batch.finish(open.run);
            open = null;
        }
    }

    /**
     * Starts the run that TestNG is about to set up, if there is a new one. TestNG 6 tells no listener which test a
     * {@code @BeforeMethod} method serves, but every release gives the test an id just before, and none on a retry.
     */
    private boolean beginsAnnounced() {
        for (ITestNGMethod method : methods) {
            if (!"".equals(method.getId())) {
                method.setId("");
                begin(method);
                return true;
            }
        }
        return false;
    }

    private void enter(ITestNGMethod method) {
        if (!beginsAnnounced() && (open == null || open.hasResult || !id(open.method).equals(id(method)))) {
            begin(method);
        }
    }

    private void configuring(ITestNGMethod configuration) {
        if (configuration.isBeforeMethodConfiguration()) {
            beginsAnnounced();
        } else if (!configuration.isAfterMethodConfiguration()) {
            endIfOver();
        }
    }

    private void endIfOver() {
        if (open != null && open.hasResult) {
            end();
        }
    }

    @Override
    public synchronized void onTestStart(ITestResult result) {
        enter(result.getMethod());
    }

    @Override
    public synchronized void beforeInvocation(IInvokedMethod invoked, ITestResult result) {
        if (!invoked.isTestMethod()) {
            configuring(invoked.getTestMethod());
        } else if (open != null && !open.hasResult && result.getStatus() == ITestResult.STARTED) {
            open.hasEnteredBody = true;
            // An interceptor can leave out a method, but not one of its rows.
            if (!open.run.wanted && !selection.isDependency(open.method)) {
                throw new SkipException("bt has not selected this run");
            }
        }
    }

    @Override
    public void afterInvocation(IInvokedMethod invoked, ITestResult result) {}

    @Override
    public synchronized void onTestSuccess(ITestResult result) {
        conclude(result, Outcome.PASSED, null);
    }

    @Override
    public synchronized void onTestFailure(ITestResult result) {
        conclude(result, Outcome.FAILED, result.getThrowable());
    }

    @Override
    public synchronized void onTestFailedButWithinSuccessPercentage(ITestResult result) {
        conclude(result, Outcome.PASSED, null);
    }

    @Override
    public synchronized void onTestSkipped(ITestResult result) {
        enter(result.getMethod());
        Throwable thrown = result.getThrowable();
        if (thrown instanceof SkipException) {
            conclude(result, Outcome.ABORTED, thrown);
        } else if (open.hasEnteredBody && thrown != null) {
            // It has failed, and a retry analyser wants another attempt.
            open.hasEnteredBody = false;
        } else if (setUpFailures.contains(thrown) || thrown == null && !setUpFailures.isEmpty()) {
            // As under JUnit, the tests that a failed set-up keeps from running are charged with it.
            uncharged = null;
            conclude(result, Outcome.FAILED, thrown == null ? setUpFailures.get(0) : thrown);
        } else {
            conclude(result, Outcome.SKIPPED, null);
        }
    }

    private void conclude(ITestResult result, Outcome outcome, Throwable thrown) {
        enter(result.getMethod());
        open.run.note(null, outcome, thrown);
        open.hasResult = true;
        open.tearDownsLeft = open.method.getTestClass().getAfterTestMethods().length;
        if (open.tearDownsLeft == 0) {
            end();
        }
    }

    @Override
    public synchronized void onConfigurationSuccess(ITestResult result) {
        configured(result.getMethod());
    }

    @Override
    public synchronized void onConfigurationSkip(ITestResult result) {
        configuring(result.getMethod());
        configured(result.getMethod());
    }

    @Override
    public synchronized void onConfigurationFailure(ITestResult result) {
        ITestNGMethod method = result.getMethod();
        configuring(method);
        if (method.isBeforeMethodConfiguration() || method.isBeforeClassConfiguration() || method.isBeforeGroupsConfiguration()
                || method.isBeforeTestConfiguration() || method.isBeforeSuiteConfiguration()) {
            setUpFailures.add(result.getThrowable());
        }
        if (open != null && open.run.wanted) {
            open.run.note(null, Outcome.FAILED, result.getThrowable());
        } else if (uncharged == null) {
            uncharged = result.getThrowable();
        }
        configured(method);
    }

    private void configured(ITestNGMethod method) {
        if (open != null && open.hasResult && method.isAfterMethodConfiguration() && --open.tearDownsLeft == 0) {
            end();
        }
    }

    @Override
    public synchronized void beforeDataProviderExecution(IDataProviderMethod provider, ITestNGMethod method, ITestContext context) {
        endIfOver();
    }

    @Override
    public void afterDataProviderExecution(IDataProviderMethod provider, ITestNGMethod method, ITestContext context) {}

    @Override
    public synchronized void onFinish(ITestContext context) {
        end();
    }

    /** All suites have run. */
    synchronized void close() {
        end();
        if (uncharged != null) {
            batch.containerEnded(Collections.emptyList(), Outcome.FAILED, uncharged);
        }
    }
}
