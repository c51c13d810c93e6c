package btjvm;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;

/** Sees that a test will never end, because every thread waits for another and none for a time or for input. */
final class Standstill {
    /** Longer than a thread that has been woken stays without a core. */
    private static final long LOOK_MILLIS = 150;

    /** The JVM's housekeeping, which always seems to be at work. */
    private final List<Thread> ownThreads = Threads.within(root());

    /** Waits for a thread to end, and says whether it did. */
    boolean seesEndOf(Thread tests) throws InterruptedException {
        long earlier = -1;
        for (tests.join(LOOK_MILLIS); tests.isAlive(); tests.join(LOOK_MILLIS)) {
            long work;
            try {
                work = workIfAllWait();
            } catch (OutOfMemoryError | SecurityException byTheTests) {
                work = -1;
            }
            if (work >= 0 && work == earlier && tests.isAlive()) {
                return false;
            }
            earlier = work;
        }
        return true;
    }

    /** The processor time that the threads have used, as they may take turns between two looks; or -1. */
    private long workIfAllWait() {
        List<Thread> threads = Threads.within(root());
        threads.removeAll(ownThreads);
        for (Thread thread : threads) {
            Thread.State state = thread.getState();
            if (state != Thread.State.WAITING && state != Thread.State.BLOCKED) {
                return -1;
            }
        }
        ThreadMXBean clocks = ManagementFactory.getThreadMXBean();
        long work = 0;
        for (Thread thread : threads) {
            @SuppressWarnings("deprecation")
            long own = clocks.isThreadCpuTimeSupported() ? clocks.getThreadCpuTime(thread.getId()) : -1;
            if (own < 0) {
                return -1;
            }
            work += own;
        }
        return work;
    }

    private static ThreadGroup root() {
        ThreadGroup group = Thread.currentThread().getThreadGroup();
        while (group.getParent() != null) {
            group = group.getParent();
        }
        return group;
    }
}
