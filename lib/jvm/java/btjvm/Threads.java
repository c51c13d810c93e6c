package btjvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ThreadPoolExecutor;

/** Finds the threads that tests leave behind. */
final class Threads {
    /** Time for a thread that has done its work, such as that of a test's timeout, to end. */
    private static final long GRACE_MILLIS = 50;
    /** Each idle thread keeps the classes of the test that made it. */
    private static final int MOST_IDLE = 200;

    private final List<Thread> before = live();

    /** Whether one would keep the JVM from ending. */
    boolean anyLeft() {
        return added().stream().anyMatch(thread -> !thread.isDaemon() && lasts(thread));
    }

    /** Whether one could disturb later tests. The idle workers of a forgotten pool cannot. */
    boolean anyAtWork() {
        List<Thread> added = added();
        // A worker may fall idle while it is given time to end.
        return added.size() > MOST_IDLE
                || added.stream().anyMatch(thread -> !isIdle(thread) && lasts(thread) && !isIdle(thread));
    }

    /** A library may yet use an idle thread, which must not lead it to the classes of an earlier loader. */
    void handOver(ProjectLoader loader) {
        added().stream().filter(thread -> thread.getContextClassLoader() instanceof ProjectLoader)
                .forEach(thread -> thread.setContextClassLoader(loader));
    }

    private List<Thread> added() {
        List<Thread> threads = live();
        threads.removeAll(before);
        return threads;
    }

    private static boolean lasts(Thread thread) {
        try {
            thread.join(GRACE_MILLIS);
        } catch (InterruptedException byTheThread) {
            return true;
        }
        return thread.isAlive();
    }

    private static boolean isIdle(Thread thread) {
        return isInTheQuietCommonPool(thread) || awaitsATask(thread);
    }

    /** A pool with a task on its schedule has a worker in another state, {@code TIMED_WAITING}. */
    private static boolean awaitsATask(Thread thread) {
        return thread.getState() == Thread.State.WAITING && Arrays.stream(thread.getStackTrace())
                .anyMatch(frame -> frame.getMethodName().equals("getTask")
                        && frame.getClassName().equals(ThreadPoolExecutor.class.getName()));
    }

    private static boolean isInTheQuietCommonPool(Thread thread) {
        ForkJoinPool common = thread instanceof ForkJoinWorkerThread ? ((ForkJoinWorkerThread) thread).getPool() : null;
        return common != null && common == ForkJoinPool.commonPool() && common.isQuiescent();
    }

    private static List<Thread> live() {
        return within(Thread.currentThread().getThreadGroup());
    }

    static List<Thread> within(ThreadGroup group) {
        Thread[] threads = new Thread[group.activeCount() + 16];
        return new ArrayList<>(Arrays.asList(threads).subList(0, group.enumerate(threads)));
    }
}
