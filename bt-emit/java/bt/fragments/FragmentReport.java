package bt.fragments;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Tells a framework about the selected fragments of one running origin. Each is reported exactly once, in order.
 *
 * <p>A fragment that is not selected runs between the events of the others. If it fails, the next selected one is
 * reported as failed, so that no failure is lost.
 */
@SuppressWarnings("all")
abstract class FragmentReport implements FragmentChain.Progress {
    /** Set while a JUnit 4 runner reports the fragments of all that this thread runs. */
    protected static final ThreadLocal<Boolean> BY_RUNNER = new ThreadLocal<>();

    private static final List<FragmentReport> OPEN = new ArrayList<>();

    private enum Event { STARTED, FAILED, FINISHED, SKIPPED }

    private final FragmentSelection selection;
    private final BitSet reported;
    private final boolean isRetry;
    private final boolean runsToEnd;
    private final List<Throwable> failures = new ArrayList<>();
    private Thread thread;
    private EventRelay relay;
    private boolean hasChainBegun;
    /** The last fragment that was started or skipped, and whether it has still to finish. */
    private int latest = -1;
    private boolean isRunning;
    private boolean isSpent;
    private boolean isClosed;
    private RuntimeException listenerFailure;

    FragmentReport(FragmentSelection selection) {
        this.selection = selection;
        reported = selection.reported();
        isRetry = selection.isRetry();
        runsToEnd = selection.runsToEnd();
    }

    abstract void started(int index);

    abstract void failed(int index, Throwable failure);

    abstract void finished(int index);

    abstract void skipped(int index);

    /**
     * The open report of an origin, given as its method or as the text of that, or null.
     * A timeout or a rule may have moved the test to another thread.
     * Classes go by their names, since a runner may have loaded them again.
     */
    static FragmentReport find(Object origin, Object test) {
        List<FragmentReport> elsewhere = new ArrayList<>();
        synchronized (OPEN) {
            for (FragmentReport report : OPEN) {
                if (!report.isAbout(origin, test)) {
                    continue;
                } else if (report.thread == Thread.currentThread()) {
                    return report;
                }
                elsewhere.add(report);
            }
        }
        return elsewhere.size() == 1 ? elsewhere.get(0) : null;
    }

    private boolean isAbout(Object origin, Object test) {
        Class<?> type = test.getClass();
        while (type != null && !type.getName().equals(selection.testClass.getName())) {
            type = type.getSuperclass();
        }
        return type != null && (selection.list.host == origin || selection.list.host.toString().equals(origin.toString()));
    }

    /** The origin starts. The first fragment includes whatever the framework does before the chain. */
    final void open() {
        if (isRetry || reported.get(0)) {
            answering();
        }
        relay = new EventRelay();
        synchronized (OPEN) {
            // The newest comes first, as a thread of a pool may take up another run while it waits.
            thread = Thread.currentThread();
            OPEN.add(0, this);
        }
    }

    /** The fragment that has started and not finished, or -1. */
    final synchronized int running() {
        return isRunning ? latest : -1;
    }

    /** The fragment that answers for what happens now. It is started if it has not been. */
    final synchronized int answering() {
        if (!isRunning) {
            start(reported.nextSetBit(latest + 1));
        }
        return latest;
    }

    /** Whether all selected fragments are over. Failures in tear-down are then ignored, since the test did not finish. */
    final synchronized boolean isSpent() {
        return isSpent;
    }

    /** A rule that repeats the test, or a thread abandoned by a timeout, moves nothing. */
    @Override
    public final synchronized boolean advance(int index) {
        hasChainBegun = true;
        boolean isPastLast = index >= reported.length();
        if (isClosed || isSpent || index <= latest || (isPastLast && runsToEnd) || selection.isMerged(index)) {
            return !isSpent;
        }
        // The test is still running: listeners may neither see its interrupt nor throw into it.
        boolean interrupted = Thread.interrupted();
        try {
            finishUpTo(index);
            if (reported.get(index)) {
                start(index);
            }
        } catch (RuntimeException e) {
            listenerFailure = e;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        isSpent = isPastLast || listenerFailure != null;
        return !isSpent;
    }

    /** Charges a failure to the fragment that answers, unless an earlier one has had it. */
    @Override
    public final synchronized void fail(Throwable failure) {
        for (Throwable earlier : failures) {
            if (earlier == failure) {
                return;
            }
        }
        if (!isClosed && !isSpent) {
            failures.add(failure);
            StackTraces.clean(failure);
            selection.noteFailure(answering());
            fire(Event.FAILED, latest, failure);
        }
    }

    final synchronized void close() {
        synchronized (OPEN) {
            OPEN.remove(this);
        }
        FragmentList list = selection.list;
        if (!hasChainBegun && failures.isEmpty() && !MethodCalls.of(list.host).contains(MethodCalls.RUNTIME + "run")) {
            fail(list.broken("it no longer calls Fragments.run, so its fragments did not run. Restore the call, or delete them."));
        }
        isClosed = true;
        if (listenerFailure != null) {
            throw listenerFailure;
        }
        finishUpTo(reported.length());
    }

    private void start(int index) {
        latest = index;
        fire(Event.STARTED, index, null);
        isRunning = true;
    }

    private void finishUpTo(int end) {
        if (isRunning) {
            isRunning = false;
            fire(Event.FINISHED, latest, null);
        }
        for (int index = reported.nextSetBit(latest + 1); index >= 0 && index < end; index = reported.nextSetBit(index + 1)) {
            latest = index;
            fire(Event.SKIPPED, index, null);
        }
    }

    private void fire(final Event event, final int index, final Throwable failure) {
        fire(new Runnable() {
            @Override
            public void run() {
                if (event == Event.STARTED) {
                    started(index);
                } else if (event == Event.FAILED) {
                    failed(index, failure);
                } else if (event == Event.FINISHED) {
                    finished(index);
                } else {
                    skipped(index);
                }
            }
        });
    }

    /** The event may be fired on another thread, so it must not call this report's synchronized methods. */
    final synchronized void fire(Runnable event) {
        if (relay == null) {
            event.run();
        } else {
            relay.fire(event);
        }
    }
}
