package bt.fragments;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/**
 * Joins a chain to its report where a runner, such as PowerMock's, has loaded the test and this runtime a second time.
 * The chain then runs in the copy, and the report lies with the classes that JUnit loaded.
 */
@SuppressWarnings("all")
final class ReloadedRuntime implements FragmentChain.Progress {
    private final Class<?> reportClass;
    private final Object report;

    private ReloadedRuntime(Class<?> reportClass, Object report) {
        this.reportClass = reportClass;
        this.report = report;
    }

    /** The report of a chain that is about to run, in this runtime or in another copy of it, or null. */
    static FragmentChain.Progress findReport(FragmentList list, Object test) {
        FragmentReport own = FragmentReport.find(list.host, test);
        if (own != null) {
            return own;
        }
        for (Class<?> copy : otherCopies()) {
            Object report = call(copy, null, "find", list.host.toString(), test);
            if (report != null) {
                return new ReloadedRuntime(copy, report);
            }
        }
        return null;
    }

    @Override
    public boolean advance(int index) {
        return (Boolean) call(reportClass, report, "advance", index);
    }

    @Override
    public void fail(Throwable failure) {
        call(reportClass, report, "fail", failure);
    }

    private static List<Class<?>> otherCopies() {
        ClassLoader own = FragmentReport.class.getClassLoader();
        ClassLoader[] starts = {
            own.getParent(), own.getClass().getClassLoader(), Thread.currentThread().getContextClassLoader(), ClassLoader.getSystemClassLoader()
        };
        List<Class<?>> copies = new ArrayList<>();
        for (ClassLoader start : starts) {
            for (ClassLoader loader = start; loader != null; loader = loader.getParent()) {
                try {
                    Class<?> copy = Class.forName(FragmentReport.class.getName(), false, loader);
                    if (copy != FragmentReport.class && !copies.contains(copy)) {
                        copies.add(copy);
                    }
                } catch (ClassNotFoundException e) {
                    continue;
                }
            }
        }
        return copies;
    }

    private static Object call(Class<?> type, Object target, String name, Object... arguments) {
        for (Method method : type.getDeclaredMethods()) {
            if (method.getName().equals(name) && method.getParameterTypes().length == arguments.length) {
                return FragmentChain.invoke(method, target, arguments);
            }
        }
        // The copy is of another release, and has no report for us.
        return null;
    }
}
