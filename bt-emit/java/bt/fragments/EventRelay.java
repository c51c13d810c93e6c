package bt.fragments;

/**
 * Fires the events of one run of an origin, which a timeout or a rule may spread over several threads.
 *
 * <p>Surefire's parallel runs remember the current test in inheritable thread-locals. A failure that is fired on another
 * thread than its start would be taken for a flake. So once the run has left its first thread, each event gets a
 * thread of its own, which the thread of the event before has made.
 */
@SuppressWarnings("all")
final class EventRelay implements Runnable {
    private Thread home = Thread.currentThread();
    private Thread next = new Thread(this, "fragment events");
    private Runnable event;
    private Throwable thrown;

    /** Returns when the listeners have heard it, and throws what they throw. */
    void fire(Runnable fired) {
        if (Thread.currentThread() == home) {
            fired.run();
            return;
        }
        home = null;
        event = fired;
        thrown = null;
        Thread thread = next;
        thread.start();
        boolean interrupted = false;
        while (thread.isAlive()) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (thrown != null) {
            throw FragmentChain.rethrow(thrown);
        }
    }

    @Override
    public void run() {
        try {
            event.run();
        } catch (Throwable failure) {
            thrown = failure;
        }
        next = new Thread(this, Thread.currentThread().getName());
    }
}
