package bt.fragments;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One run of an origin's fragments: in order, on one instance and one thread. */
@SuppressWarnings("all")
final class FragmentChain {
    private static final ThreadLocal<FragmentChain> CURRENT = new ThreadLocal<>();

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
    /** Null when the framework makes all calls to set-up and tear-down. */
    private final VisibleCalls calls;
    private final FragmentChain caller = CURRENT.get();

    private final List<Object> kept = new ArrayList<>();
    private final Map<String, long[]> passes = new HashMap<>();
    private final BitSet completed = new BitSet();
    private FragmentList.Fragment running;
    private int name;
    private boolean proceeds;
    /** Whether a fragment is calling set-up or tear-down, inside which there are no cuts. */
    private boolean isInLifecycle;
    private Throwable firstFailure;

    FragmentChain(Object test, FragmentList list, Progress report) {
        this.test = test;
        this.list = list;
        this.report = report;
        calls = VisibleCalls.of(list);
        isInLifecycle = calls != null && calls.seesSetUpEnd;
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
        if (!list.carried.isEmpty() && !list.busy.add(test)) {
            throw list.broken("it runs twice at once on one instance, so the runs would overwrite each other's variables. Run them"
                    + " in turn or on instances of their own, or split the original test again under these settings.");
        }
        CURRENT.set(this);
        try {
            for (FragmentList.Fragment fragment : list.fragments) {
                if (isReady(fragment) && !runOne(fragment, arguments)) {
                    break;
                }
            }
        } finally {
            release();
            list.busy.remove(test);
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
        if (!proceeds && fragment != list.last() && hasLostProceed(fragment)) {
            throw list.broken(fragment.method.getName() + " can never reach Fragments.proceed, so the later fragments would never run."
                    + " End it with that call, or switch the whole test off.");
        }
        return proceeds;
    }

    /** The compiler also drops that call, after a constant condition that returns. The fragment then has no second way out. */
    private static boolean hasLostProceed(FragmentList.Fragment fragment) {
        List<String> calls = MethodCalls.of(fragment.method);
        return !calls.contains(MethodCalls.RUNTIME + "proceed") && Collections.frequency(calls, MethodCalls.RETURNS) > 1;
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
        if (isInLifecycle) {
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

    void settingUp(boolean settingUp) {
        expect(calls != null, "settingUp");
        if (!settingUp) {
            calls.endSetUp(test);
        }
        isInLifecycle = settingUp;
    }

    void endSetUp() {
        expect(calls != null && calls.seesSetUpEnd && isInLifecycle && running.firstName == 0, "setUpEnds");
        settingUp(false);
    }

    void beginTearDown() {
        expect(calls != null && calls.seesTearDownBegin && !isInLifecycle && running == list.last(), "tearDownBegins");
        isInLifecycle = true;
        release();
        calls.beginTearDown(test);
    }

    private void expect(boolean isExpected, String hook) {
        if (!isExpected) {
            throw list.broken(running.method.getName() + " calls Fragments." + hook + ", but JUnit makes the calls beside it too. Only"
                    + " the first fragment may call set-up, and the last tear-down. They need callsLifecycle, and what bt wrote for it:"
                    + " a FragmentRunner around no other runner, JupiterLifecycle, or the override of runBare." + VisibleCalls.WAY_OUT);
        }
    }

    /** Lets go of the origin's variables, as returning from it did. */
    private void release() {
        kept.clear();
        for (Field field : list.carried) {
            try {
                if (!field.getType().isPrimitive()) {
                    field.set(test, null);
                }
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    /** Calls a method, and throws what it throws. */
    static Object invoke(Method method, Object target, Object... arguments) {
        try {
            method.setAccessible(true);
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw rethrow(e.getCause());
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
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
