package bt.fragments;

import java.util.ArrayList;
import java.util.List;

/** Tells a framework about the fragments of one running origin. Each is reported exactly once, in order. */
@SuppressWarnings("all")
abstract class FragmentReport {
    private static final List<FragmentReport> OPEN = new ArrayList<>();

    final FragmentList list;

    private final Thread thread = Thread.currentThread();
    private final int count;
    private final List<Throwable> reported = new ArrayList<>();
    private int current;
    private boolean closed;
    private RuntimeException listenerFailure;

    /** Only the first {@code count} fragments are run and reported. */
    FragmentReport(FragmentList list, int count) {
        this.list = list;
        this.count = count;
    }

    abstract void started(int index);

    abstract void failed(int index, Throwable failure);

    abstract void finished(int index);

    abstract void skipped(int index);

    /** The open report of an origin. A timeout or a rule may have moved the test to another thread. */
    static FragmentReport find(FragmentList list) {
        List<FragmentReport> elsewhere = new ArrayList<>();
        synchronized (OPEN) {
            for (FragmentReport report : OPEN) {
                if (report.list == list && report.thread == Thread.currentThread()) {
                    return report;
                } else if (report.list == list) {
                    elsewhere.add(report);
                }
            }
        }
        return elsewhere.size() == 1 ? elsewhere.get(0) : null;
    }

    /** Starts the first fragment, which includes whatever the framework does before the chain. */
    final void open() {
        started(0);
        synchronized (OPEN) {
            OPEN.add(this);
        }
    }

    final boolean wants(int index) {
        return index < count;
    }

    final synchronized int current() {
        return current;
    }

    /** Moves on to a later fragment. A retry, or a thread abandoned by a timeout, moves nothing. */
    final synchronized void advance(int index) {
        if (closed || index <= current || !wants(index)) {
            return;
        }
        // The test is still running: listeners may neither see its interrupt nor throw into it.
        boolean interrupted = Thread.interrupted();
        try {
            finishUpTo(index);
            started(index);
        } catch (RuntimeException e) {
            listenerFailure = e;
        } finally {
            current = index;
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Charges a failure to the current fragment, unless an earlier one has had it. */
    final synchronized void fail(Throwable failure) {
        for (Throwable earlier : reported) {
            if (earlier == failure) {
                return;
            }
        }
        if (!closed) {
            list.hasFailed = true;
            reported.add(failure);
            failed(current, failure);
        }
    }

    final synchronized void close() {
        synchronized (OPEN) {
            OPEN.remove(this);
        }
        closed = true;
        finishUpTo(count);
        if (listenerFailure != null) {
            throw listenerFailure;
        }
    }

    private void finishUpTo(int next) {
        finished(current);
        for (int index = current + 1; index < next; index++) {
            skipped(index);
        }
    }
}
