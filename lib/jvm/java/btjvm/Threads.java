package btjvm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;

/** Finds the threads that tests leave behind. */
final class Threads {
    /** Time for a thread that has done its work, such as that of a test's timeout, to end. */
    private static final long GRACE_MILLIS = 50;

    private final List<Thread> before = live();

    boolean anyLeft(boolean daemonsToo) {
        for (Thread thread : live()) {
            if (!before.contains(thread) && (daemonsToo || !thread.isDaemon()) && !isIdleInTheJdk(thread)) {
                try {
                    thread.join(GRACE_MILLIS);
                } catch (InterruptedException byTheThread) {
                    return true;
                }
                if (thread.isAlive()) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isIdleInTheJdk(Thread thread) {
        ForkJoinPool common = thread instanceof ForkJoinWorkerThread worker ? worker.getPool() : null;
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
