package bt.fragments;

import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import org.junit.runner.Description;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunNotifier;

/** Passes a runner's events on as events of fragments. Listeners that the runner adds still see origins. */
@SuppressWarnings("all")
final class FragmentNotifier extends RunNotifier {
    private final RunNotifier outer;
    private final FragmentDescriptions descriptions;
    private final List<Running> running = new ArrayList<>();

    FragmentNotifier(RunNotifier outer, FragmentDescriptions descriptions) {
        this.outer = outer;
        this.descriptions = descriptions;
    }

    private final class Running extends FragmentReport {
        final Thread starter = Thread.currentThread();
        final FragmentDescriptions.Split split;

        Running(FragmentDescriptions.Split split) {
            super(split.selection);
            this.split = split;
        }

        @Override
        void started(int index) {
            outer.fireTestStarted(split.fragments.get(index));
        }

        @Override
        void failed(int index, Throwable failure) {
            outer.fireTestFailure(new Failure(split.fragments.get(index), failure));
        }

        @Override
        void finished(int index) {
            outer.fireTestFinished(split.fragments.get(index));
        }

        @Override
        void skipped(int index) {
            outer.fireTestIgnored(split.fragments.get(index));
        }
    }

    @Override
    public void fireTestStarted(Description description) {
        FragmentDescriptions.Split split = descriptions.reportedSplit(description);
        if (split == null) {
            outer.fireTestStarted(description);
            Throwable orphaned = descriptions.orphaned(description);
            if (orphaned != null) {
                outer.fireTestFailure(new Failure(description, orphaned));
            }
        } else {
            Running report = new Running(split);
            report.open();
            synchronized (running) {
                running.add(report);
            }
        }
        super.fireTestStarted(description);
    }

    @Override
    public void fireTestFailure(Failure failure) {
        super.fireTestFailure(failure);
        Running report = reportOf(failure.getDescription());
        if (report == null) {
            StackTraces.clean(failure.getException());
            outer.fireTestFailure(onCurrentFragment(failure));
        } else {
            report.fail(failure.getException());
        }
    }

    @Override
    public void fireTestAssumptionFailed(Failure failure) {
        super.fireTestAssumptionFailed(failure);
        Running report = reportOf(failure.getDescription());
        if (report == null) {
            outer.fireTestAssumptionFailed(onCurrentFragment(failure));
        } else if (!report.isSpent()) {
            final Failure onFragment = onCurrentFragment(failure);
            report.fire(new Runnable() {
                @Override
                public void run() {
                    outer.fireTestAssumptionFailed(onFragment);
                }
            });
        }
    }

    @Override
    public void fireTestIgnored(Description description) {
        super.fireTestIgnored(description);
        FragmentDescriptions.Split split = descriptions.reportedSplit(description);
        if (split != null && reportOf(description) == null) {
            for (Description fragment : split.reported()) {
                outer.fireTestIgnored(fragment);
            }
        } else if (!isSpent(description)) {
            outer.fireTestIgnored(currentFragment(description));
        }
    }

    @Override
    public void fireTestFinished(Description description) {
        super.fireTestFinished(description);
        Running report = reportOf(description);
        if (report == null) {
            outer.fireTestFinished(currentFragment(description));
            return;
        }
        synchronized (running) {
            running.remove(report);
        }
        report.close();
    }

    @Override
    public void pleaseStop() {
        outer.pleaseStop();
    }

    /** Overrides a method that JUnit has had since 4.13. */
    public void fireTestSuiteStarted(Description suite) {
        forward("fireTestSuiteStarted", suite);
    }

    /** Overrides a method that JUnit has had since 4.13. */
    public void fireTestSuiteFinished(Description suite) {
        forward("fireTestSuiteFinished", suite);
    }

    private void forward(String event, Description suite) {
        try {
            RunNotifier.class.getMethod(event, Description.class).invoke(outer, descriptions.translate(suite));
        } catch (InvocationTargetException e) {
            throw FragmentChain.rethrow(e.getCause());
        } catch (NoSuchMethodException | IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Runs with equal descriptions can overlap, so the one that this thread started comes first. */
    private Running reportOf(Description description) {
        FragmentDescriptions.Split split = descriptions.reportedSplit(description);
        Running found = null;
        synchronized (running) {
            for (Running report : running) {
                if (report.split == split && (found == null || report.starter == Thread.currentThread())) {
                    found = report;
                }
            }
        }
        return found;
    }

    private boolean isSpent(Description description) {
        Running report = reportOf(description);
        return report != null && report.isSpent();
    }

    private Description currentFragment(Description description) {
        FragmentDescriptions.Split split = descriptions.reportedSplit(description);
        if (split == null) {
            return description;
        }
        Running report = reportOf(description);
        return report == null ? split.reported().get(0) : split.fragments.get(report.answering());
    }

    private Failure onCurrentFragment(Failure failure) {
        Description fragment = currentFragment(failure.getDescription());
        return fragment == failure.getDescription() ? failure : new Failure(fragment, failure.getException());
    }
}
