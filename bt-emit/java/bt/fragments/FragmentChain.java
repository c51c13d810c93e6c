package bt.fragments;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One run of an origin's fragments: in order, on one instance and one thread. */
@SuppressWarnings("all")
final class FragmentChain {
    private static final ThreadLocal<FragmentChain> CURRENT = new ThreadLocal<>();
    private static final ThreadLocal<Stage> LAST_STAGE = new ThreadLocal<>();

    /** Whether a fragment is calling set-up or tear-down, inside which there are no cuts. */
    enum Stage { SET_UP, BODY, TEAR_DOWN }

    /** Hears how far a chain has come. */
    interface Progress {
        /** A fragment or one of its parts begins. Returns whether it is still worth running. */
        boolean advance(int index);

        /** Something failed, and the chain goes on. */
        void fail(Throwable failure);
    }

    private final Object test;
    private final FragmentList list;
    /** Null when nobody is listening, as when another test calls the origin. */
    private final Progress report;
    private final FragmentChain caller = CURRENT.get();

    private final List<Object> kept = new ArrayList<>();
    private final Map<String, long[]> passes = new HashMap<>();
    private final BitSet completed = new BitSet();
    private FragmentList.Fragment running;
    private int name;
    private boolean proceeds;
    private Stage stage = Stage.BODY;
    private Throwable firstFailure;

    FragmentChain(Object test, FragmentList list, Progress report) {
        this.test = test;
        this.list = list;
        this.report = report;
    }

    static FragmentChain current() {
        FragmentChain chain = CURRENT.get();
        if (chain == null) {
            CURRENT.remove();
        }
        return chain;
    }

    /** The chain whose fragments are being reported: an origin called by another is just a helper. */
    FragmentChain reporting() {
        return caller == null || report != null ? this : caller.reporting();
    }

    void run(Object[] arguments) {
        CURRENT.set(this);
        try {
            for (FragmentList.Fragment fragment : list.fragments.values()) {
                if (isReady(fragment) && !runOne(fragment, arguments)) {
                    break;
                }
            }
        } finally {
            release();
            if (list.origin().callsLifecycle()) {
                LAST_STAGE.set(stage);
            }
            if (caller == null) {
                CURRENT.remove();
            } else {
                CURRENT.set(caller);
            }
        }
        if (firstFailure != null) {
            throw rethrow(firstFailure);
        }
    }

    private boolean isReady(FragmentList.Fragment fragment) {
        for (int needed : fragment.label.needs()) {
            if (!completed.get(needed)) {
                return false;
            }
        }
        return true;
    }

    /** Returns whether the chain goes on. */
    private boolean runOne(FragmentList.Fragment fragment, Object[] arguments) {
        running = fragment;
        proceeds = !fragment.label.mayReturn();
        if (!begin(fragment.firstName)) {
            return false;
        }
        int count = fragment.method.getParameterTypes().length;
        try {
            fragment.method.invoke(test, count == arguments.length ? arguments : new Object[count]);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        } catch (InvocationTargetException e) {
            return carriesOn(e.getCause());
        }
        completed.set(fragment.label.order());
        return proceeds;
    }

    private boolean carriesOn(Throwable failure) {
        if (firstFailure == null) {
            firstFailure = failure;
        }
        boolean isAssumption = isA(failure, "AssumptionViolatedException") || isA(failure, "TestAbortedException");
        if (!list.origin().keepGoing() || reporting() != this || isAssumption) {
            return false;
        }
        if (report != null) {
            report.fail(failure);
        }
        return true;
    }

    /** Goes by the name, as each framework has its own class and the project may have none of them. */
    static boolean isA(Throwable thrown, String simpleName) {
        for (Class<?> type = thrown.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().endsWith("." + simpleName)) {
                return true;
            }
        }
        return false;
    }

    private boolean begin(int index) {
        name = index;
        boolean isWanted = report == null || report.advance(index);
        if (isWanted && reporting() == this) {
            Fragments.fragmentBegins(running.label.origin(), list.names.get(index));
        }
        return isWanted;
    }

    void pass(String site) {
        if (stage != Stage.BODY) {
            return;
        }
        long[] count = passes.get(site);
        if (count == null) {
            count = new long[1];
            passes.put(site, count);
        }
        count[0]++;
        Set<Long> cuts = running.cuts.get(site);
        if (cuts != null && cuts.contains(count[0])) {
            begin(name + 1);
        }
    }

    void proceed() {
        proceeds = true;
    }

    void keep(Object value) {
        kept.add(value);
    }

    void enter(Stage next) {
        stage = next;
        if (next == Stage.TEAR_DOWN) {
            release();
        }
    }

    /** Where the chain that calls its own set-up and tear-down has just ended on this thread. */
    static Stage takeLastStage() {
        Stage last = LAST_STAGE.get();
        LAST_STAGE.remove();
        return last;
    }

    /** Lets go of the origin's variables, as returning from it did. */
    private void release() {
        kept.clear();
        for (Field field : list.carried) {
            try {
                field.set(test, null);
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    /** Throws a checked exception that the origin has declared, though the compiler cannot know. */
    static RuntimeException rethrow(Throwable thrown) {
        return FragmentChain.<RuntimeException>throwAs(thrown);
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> T throwAs(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
